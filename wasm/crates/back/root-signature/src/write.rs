//! The RTS0 part: a header, the parameters, the body of each, then the static samplers. Offsets count bytes.

use crate::{Class, Kind, RootSignature, Version};

const HEADER_WORDS: usize = 6;
const PARAMETER_WORDS: usize = 3;

impl RootSignature {
    pub fn words(&self) -> Vec<u32> {
        let has_flags = self.version != Version::V1_0;
        let mut body = Vec::new();
        let offset = |body: &[u32]| 4 * (HEADER_WORDS + PARAMETER_WORDS * self.parameters.len() + body.len()) as u32;
        let mut parameters = Vec::with_capacity(self.parameters.len());
        for parameter in &self.parameters {
            let start = offset(&body);
            let kind = match &parameter.kind {
                Kind::Table(ranges) => {
                    body.extend([ranges.len() as u32, start + 8]);
                    for range in ranges {
                        let registers = range.registers;
                        body.extend([registers.class as u32, registers.count, registers.first, registers.space]);
                        body.extend(has_flags.then_some(range.flags));
                        body.push(range.offset);
                    }
                    0
                }
                Kind::Constants { register, words } => {
                    body.extend([register.first, register.space, *words]);
                    1
                }
                Kind::Descriptor { register, flags } => {
                    body.extend([register.first, register.space]);
                    body.extend(has_flags.then_some(flags));
                    match register.class {
                        Class::Cbv => 2,
                        Class::Srv => 3,
                        Class::Uav => 4,
                        Class::Sampler => unreachable!("a sampler is static or in a table"),
                    }
                }
            };
            parameters.push([kind, parameter.visibility, start]);
        }
        let header: [u32; HEADER_WORDS] = [
            self.version as u32,
            self.parameters.len() as u32,
            4 * HEADER_WORDS as u32,
            self.samplers.len() as u32,
            offset(&body),
            self.flags,
        ];
        for sampler in &self.samplers {
            body.extend(sampler.state);
            body.extend([sampler.register.first, sampler.register.space, sampler.visibility]);
        }
        [&header, parameters.as_flattened(), &body].concat()
    }
}
