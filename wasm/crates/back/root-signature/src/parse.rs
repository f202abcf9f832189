//! The grammar, and the rules that each clause must obey by itself.

use source::Location;

use crate::names;
use crate::scanner::{self, Scanner};
use crate::{
    Class, Kind, Outcome, Parameter, Purpose, Registers, RootSignature, StaticSampler, TableRange, Text, UNBOUNDED,
    Version, invalid,
};

const FIRST_RESERVED_SPACE: u32 = 0xffff_fff0;
/// The offset of a range that follows the one before it.
const APPEND: u32 = u32::MAX;
const MAX_ANISOTROPY: u32 = 16;
const CLASSES: [(&str, Class); 4] =
    [("CBV", Class::Cbv), ("SRV", Class::Srv), ("UAV", Class::Uav), ("Sampler", Class::Sampler)];

/// The arguments of any clause, with their defaults.
struct Arguments {
    registers: Registers,
    visibility: u32,
    flags: u32,
    flags_location: Location,
    offset: u32,
    words: Option<u32>,
    state: [u32; 10],
}

/// The arguments that fill `Arguments::state` come first, in its order.
const SAMPLER_KEYS: [&str; 12] = [
    "filter",
    "addressU",
    "addressV",
    "addressW",
    "mipLODBias",
    "maxAnisotropy",
    "comparisonFunc",
    "borderColor",
    "minLOD",
    "maxLOD",
    "space",
    "visibility",
];

const DEFAULT_STATE: [u32; 10] = [
    names::ANISOTROPIC,
    names::WRAP,
    names::WRAP,
    names::WRAP,
    0,
    MAX_ANISOTROPY,
    names::LESS_EQUAL,
    names::OPAQUE_WHITE,
    0,
    f32::MAX.to_bits(),
];

struct Parser<'a> {
    scanner: Scanner<'a>,
    version: Version,
}

impl RootSignature {
    pub fn parse(text: &Text, version: Version, purpose: Purpose) -> Outcome<Self> {
        let mut parser = Parser { scanner: Scanner::new(text), version };
        let (mut root_flags, mut parameters, mut samplers) = (None, Vec::new(), Vec::new());
        while !parser.scanner.is("") {
            let location = parser.scanner.location();
            if parser.scanner.eat("RootFlags") {
                if root_flags.replace((parser.root_flags(purpose)?, location)).is_some() {
                    return Err(invalid(location, "a root signature can have only one RootFlags"));
                }
            } else if parser.scanner.is("StaticSampler") {
                let Arguments { state, registers, visibility, .. } = parser.clause(Class::Sampler, &SAMPLER_KEYS)?;
                samplers.push(StaticSampler { state, register: registers, visibility });
            } else {
                parameters.push(parser.parameter()?);
            }
            if !parser.scanner.is("") {
                parser.scanner.expect(",")?;
            }
        }
        let (flags, flags_location) = root_flags.unwrap_or_default();
        let flags = if purpose == Purpose::Local { flags | names::LOCAL } else { flags };
        let signature = Self { version, flags, parameters, samplers, location: text.location, flags_location };
        signature.check_overlaps().map(|()| signature)
    }
}

impl Parser<'_> {
    fn root_flags(&mut self, purpose: Purpose) -> Outcome<u32> {
        self.scanner.expect("(")?;
        let location = self.scanner.location();
        let flags = self.scanner.flags(&names::ROOT_FLAGS)?;
        if flags & names::LOCAL != 0 && purpose == Purpose::InShader {
            return Err(invalid(location, "a shader's root signature cannot have the flag LOCAL_ROOT_SIGNATURE"));
        }
        self.scanner.expect(")").map(|()| flags)
    }

    fn class(&self) -> Option<Class> {
        CLASSES.iter().find(|(name, _)| self.scanner.is(name)).map(|&(_, class)| class)
    }

    fn parameter(&mut self) -> Outcome<Parameter> {
        if self.scanner.is("DescriptorTable") {
            return self.table();
        }
        if self.scanner.is("RootConstants") {
            let Arguments { registers: register, words, visibility, .. } =
                self.clause(Class::Cbv, &["num32BitConstants", "space", "visibility"])?;
            let words = words.ok_or_else(|| invalid(register.location, "RootConstants needs num32BitConstants"))?;
            return Ok(Parameter { visibility, kind: Kind::Constants { register, words } });
        }
        let Some(class) = self.class().filter(|&class| class != Class::Sampler) else {
            let wanted = "RootFlags, RootConstants, CBV, SRV, UAV, DescriptorTable or StaticSampler";
            return Err(self.scanner.expected(wanted));
        };
        let Arguments { registers: register, flags, visibility, .. } =
            self.clause(class, &["space", "flags", "visibility"])?;
        Ok(Parameter { visibility, kind: Kind::Descriptor { register, flags } })
    }

    /// Reads a clause's name, and has `item` read each entry of the list in its parentheses.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Outcome) -> Outcome {
        self.scanner.advance();
        self.scanner.expect("(")?;
        loop {
            item(self)?;
            if self.scanner.eat(")") {
                return Ok(());
            } else if !self.scanner.eat(",") {
                return Err(self.scanner.expected("',' or ')'"));
            }
        }
    }

    fn table(&mut self) -> Outcome<Parameter> {
        let location = self.scanner.location();
        let (mut ranges, mut visibility) = (Vec::new(), None);
        self.list(|parser| {
            let location = parser.scanner.location();
            if let Some(class) = parser.class() {
                ranges.push(parser.range(class)?);
            } else if parser.scanner.eat("visibility") {
                parser.scanner.expect("=")?;
                if visibility.replace(parser.scanner.named(&names::VISIBILITIES)?).is_some() {
                    return Err(invalid(location, "'visibility' is given twice"));
                }
            } else {
                return Err(parser.scanner.expected("CBV, SRV, UAV, Sampler or visibility"));
            }
            Ok(())
        })?;
        check_table(&ranges, location)?;
        Ok(Parameter { visibility: visibility.unwrap_or(names::VISIBLE_TO_ALL), kind: Kind::Table(ranges) })
    }

    fn range(&mut self, class: Class) -> Outcome<TableRange> {
        let Arguments { registers, flags, flags_location, offset, .. } =
            self.clause(class, &["numDescriptors", "space", "offset", "flags"])?;
        let excluded = names::DESCRIPTORS_VOLATILE | names::DATA_STATIC;
        if class == Class::Sampler && flags & names::ANY_DATA_FLAG != 0 {
            Err(invalid(flags_location, "samplers have no data, so they take no DATA_ flag"))
        } else if flags & excluded == excluded {
            Err(invalid(flags_location, "DESCRIPTORS_VOLATILE excludes DATA_STATIC"))
        } else {
            Ok(TableRange { registers, flags, offset })
        }
    }

    /// A clause with a register, and any of the arguments `keys`, in any order.
    fn clause(&mut self, class: Class, keys: &[&str]) -> Outcome<Arguments> {
        let (name, location, letter) = (self.scanner.word, self.scanner.location(), class.letter());
        let mut arguments = Arguments {
            registers: Registers { class, space: 0, first: 0, count: 1, location },
            visibility: names::VISIBLE_TO_ALL,
            flags: 0,
            flags_location: location,
            offset: APPEND,
            words: None,
            state: DEFAULT_STATE,
        };
        let (mut register, mut given) = (None, 0u32);
        self.list(|parser| {
            let location = parser.scanner.location();
            if let Some(index) = keys.iter().position(|key| parser.scanner.is(key)) {
                if given >> index & 1 != 0 {
                    return Err(invalid(location, format!("'{}' is given twice", keys[index])));
                }
                given |= 1 << index;
                parser.scanner.advance();
                parser.scanner.expect("=")?;
                return parser.argument(keys, index, &mut arguments);
            }
            let Some((_, number)) = scanner::register(parser.scanner.word).filter(|found| found.0 == letter) else {
                let wanted = format!("a register such as {letter}0, or one of {}", keys.join(", "));
                return Err(parser.scanner.expected(&wanted));
            };
            parser.scanner.advance();
            register.replace(number).map_or(Ok(()), |_| Err(invalid(location, format!("{name} takes one register"))))
        })?;
        arguments.registers.first =
            register.ok_or_else(|| invalid(location, format!("{name} needs a register such as {letter}0")))?;
        Ok(arguments)
    }

    /// Reads the value of `keys[index]`.
    fn argument(&mut self, keys: &[&str], index: usize, arguments: &mut Arguments) -> Outcome {
        let scanner = &mut self.scanner;
        let location = scanner.location();
        let require = |holds: bool, rule: &str| if holds { Ok(()) } else { Err(invalid(location, rule)) };
        match keys[index] {
            "space" => {
                arguments.registers.space = scanner.unsigned()?;
                require(arguments.registers.space < FIRST_RESERVED_SPACE, "spaces from 4294967280 up are reserved")?;
            }
            "numDescriptors" => {
                arguments.registers.count = scanner.unsigned_or("unbounded")?;
                require(arguments.registers.count > 0, "a range needs at least one descriptor")?;
            }
            "flags" => {
                require(self.version != Version::V1_0, "these flags need version 1.1 of root signatures")?;
                let in_table = keys.contains(&"offset");
                let names = if in_table { &names::RANGE_FLAGS } else { &names::DESCRIPTOR_FLAGS };
                (arguments.flags, arguments.flags_location) = (scanner.flags(names)?, location);
                require((arguments.flags & names::ANY_DATA_FLAG).count_ones() < 2, "give at most one DATA_ flag")?;
            }
            "visibility" => arguments.visibility = scanner.named(&names::VISIBILITIES)?,
            "offset" => arguments.offset = scanner.unsigned_or("DESCRIPTOR_RANGE_OFFSET_APPEND")?,
            "num32BitConstants" => arguments.words = Some(scanner.unsigned()?),
            key => arguments.state[index] = sampler_state(scanner, key)?,
        }
        Ok(())
    }
}

fn sampler_state(scanner: &mut Scanner, key: &str) -> Outcome<u32> {
    match key {
        "filter" => scanner.take("a filter such as FILTER_MIN_MAG_MIP_LINEAR", names::filter),
        "addressU" | "addressV" | "addressW" => scanner.named(&names::ADDRESS_MODES),
        "comparisonFunc" => scanner.named(&names::COMPARISONS),
        "borderColor" => scanner.named(&names::BORDER_COLORS),
        "minLOD" | "maxLOD" => scanner.float().map(f32::to_bits),
        "maxAnisotropy" => {
            scanner.take("a whole number from 0 to 16", |word| word.parse().ok().filter(|&it| it <= MAX_ANISOTROPY))
        }
        "mipLODBias" => scanner.take("a number from -16 to 15.99", |word| {
            scanner::float(word).filter(|bias| (-16.0..=15.99).contains(bias)).map(f32::to_bits)
        }),
        _ => unreachable!("each argument has a kind of value"),
    }
}

fn check_table(ranges: &[TableRange], location: Location) -> Outcome {
    const END: u64 = 1 << 32;
    let holds_samplers = |range: &TableRange| range.registers.class == Class::Sampler;
    let first = ranges.first().ok_or_else(|| invalid(location, "a descriptor table needs at least one range"))?;
    let mut next = 0;
    for range in ranges {
        let Registers { first: register, count, location, .. } = range.registers;
        let start = if range.offset == APPEND { next } else { range.offset.into() };
        next = if count == UNBOUNDED { END } else { start + u64::from(count) };
        let fault = if holds_samplers(range) != holds_samplers(first) {
            "a descriptor table cannot mix samplers with other descriptors"
        } else if start == END {
            "this range needs an offset, since the one before it is unbounded"
        } else if next > END {
            "this range runs past the largest offset in a table"
        } else if count != UNBOUNDED && u64::from(register) + u64::from(count) > END {
            "this range runs past the last register"
        } else {
            continue;
        };
        return Err(invalid(location, fault));
    }
    Ok(())
}
