//! Attributes, modifiers and annotations of declarations.

use ast::{Annotations, Attribute};
use hir::{Decorations, Modifiers, Vulkan};
use ir::{BuiltIn, Hint, ImageFormat, Space};
use source::{Location, Problem};

use crate::checker::Checker;

/// What is being declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    Global,
    Block,
    Local,
    Field,
    Parameter,
    Function,
    Typedef,
}

const INTERPOLATION: Modifiers = Modifiers::LINEAR
    .with(Modifiers::CENTROID)
    .with(Modifiers::NO_INTERPOLATION)
    .with(Modifiers::NO_PERSPECTIVE)
    .with(Modifiers::SAMPLE)
    .with(Modifiers::CENTER);

impl Site {
    fn forbidden(self) -> Modifiers {
        let direction = Modifiers::INOUT;
        let linkage = Modifiers::EXTERN.with(Modifiers::SHARED).with(Modifiers::GROUPSHARED);
        let of_functions = Modifiers::INLINE.with(Modifiers::EXPORT);
        let storage = linkage.with(of_functions).with(Modifiers::UNIFORM);
        match self {
            Site::Global | Site::Block => direction.with(of_functions).with(Modifiers::VOLATILE),
            Site::Local => direction.with(storage).with(INTERPOLATION),
            Site::Field => direction.with(storage).with(Modifiers::VOLATILE),
            Site::Parameter => linkage.with(of_functions).with(Modifiers::STATIC),
            Site::Function => direction.with(linkage).with(Modifiers::UNIFORM).with(Modifiers::VOLATILE),
            Site::Typedef => direction.with(storage).with(INTERPOLATION).with(Modifiers::STATIC),
        }
    }

    fn description(self) -> &'static str {
        ["a global", "a cbuffer", "a local", "a field", "a parameter", "a function", "a typedef"][self as usize]
    }
}

/// Attributes of functions, in lower case. The entry point reads those that matter.
const FUNCTION_ATTRIBUTES: &str = "numthreads shader rootsignature earlydepthstencil wavesize noinline clipplanes \
    waveopsincludehelperlanes domain instance maxtessfactor maxvertexcount outputcontrolpoints outputtopology \
    partitioning patchconstantfunc experimental";

fn built_in(name: &str) -> Option<BuiltIn> {
    Some(match name {
        "PointSize" => BuiltIn::PointSize,
        "HelperInvocation" => BuiltIn::HelperInvocation,
        "BaseVertex" => BuiltIn::BaseVertex,
        "BaseInstance" => BuiltIn::BaseInstance,
        "DrawIndex" => BuiltIn::DrawIndex,
        "DeviceIndex" => BuiltIn::DeviceIndex,
        _ => return None,
    })
}

impl<'a> Checker<'a> {
    pub fn decorations(
        &mut self,
        site: Site,
        attributes: &[Attribute<'a>],
        modifiers: Modifiers,
        annotations: &Annotations<'a>,
        location: Location,
    ) -> &'a Decorations {
        let Annotations { semantic, registers, pack_offset, payload_access } = *annotations;
        let is_bare = attributes.is_empty() && semantic.is_none() && registers.is_empty() && pack_offset.is_none();
        if is_bare && payload_access.is_none() && modifiers == Modifiers::NONE {
            return self.no_decorations;
        }
        self.check_modifiers(site, modifiers, location);
        let semantic = semantic.map(|name| name.symbol);
        let mut decorations =
            Decorations { modifiers, semantic, pack_offset, payload_access, ..Decorations::default() };
        if pack_offset.is_some() && (site != Site::Global || self.block.is_none()) {
            self.error(Problem::InvalidAnnotation, location, "'packoffset' applies only to the members of a cbuffer");
        }
        if site == Site::Local && semantic.is_some() {
            self.error(Problem::InvalidAnnotation, location, "a local cannot have a semantic");
        }
        // As in DXC's SPIR-V, the first counts, whichever stage it names.
        for register in registers {
            if matches!(site, Site::Local | Site::Typedef) {
                self.error(
                    Problem::InvalidAnnotation,
                    location,
                    format!("{} cannot have a register", site.description()),
                );
            }
            decorations.register = decorations.register.or(register.slot);
            if let Some((letter, number)) = register.slot
                && let Some(class) = b"tubs".iter().position(|&known| known == letter)
            {
                decorations.class_registers[class] = Some(number);
            }
            decorations.space = decorations.space.or(register.space);
        }
        for attribute in attributes {
            if attribute.space.is_some_and(|space| self.name(space) == "vk") {
                if !self.direct3d {
                    self.vulkan_attribute(site, attribute, &mut decorations.vk);
                }
            } else if site != Site::Function || !self.is_among(attribute, FUNCTION_ATTRIBUTES) {
                self.ignore_attribute(attribute);
            }
        }
        self.keep(decorations)
    }

    pub fn check_modifiers(&mut self, site: Site, modifiers: Modifiers, location: Location) {
        match modifiers.role() {
            Some(hir::Role::ReorderCoherent) => _ = self.unsupported(location, "'reordercoherent'"),
            Some(role) if site != Site::Parameter => {
                let message = format!("{} cannot be '{}'", site.description(), role.spelling());
                self.error(Problem::InvalidModifier, location, message);
            }
            _ => {}
        }
        if modifiers.has(site.forbidden()) {
            let wrong = Modifiers(modifiers.0 & site.forbidden().0);
            for (_, spelling) in Modifiers::SPELLINGS.iter().filter(|(modifier, _)| wrong.has(*modifier)) {
                self.error(
                    Problem::InvalidModifier,
                    location,
                    format!("{} cannot be '{spelling}'", site.description()),
                );
            }
        }
        let smooth = Modifiers(INTERPOLATION.0 & !Modifiers::NO_INTERPOLATION.0);
        let conflicts = [
            (Modifiers::NO_INTERPOLATION, smooth, "'nointerpolation' excludes other interpolation modifiers"),
            (Modifiers::STATIC, Modifiers::UNIFORM.with(Modifiers::EXTERN), "'static' excludes 'uniform' and 'extern'"),
            (Modifiers::OUT, Modifiers::UNIFORM, "'out' excludes 'uniform'"),
            (Modifiers::GROUPSHARED, Modifiers::UNIFORM, "'groupshared' excludes 'uniform'"),
        ];
        for (one, others, message) in conflicts {
            if modifiers.has(one) && modifiers.has(others) {
                self.error(Problem::InvalidModifier, location, message);
            }
        }
    }

    pub fn is_among(&self, attribute: &Attribute, names: &str) -> bool {
        let name = self.name(attribute.name.symbol);
        names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
    }

    fn ignore_attribute(&mut self, attribute: &Attribute) {
        let message = format!("the attribute '{}' is ignored", self.name(attribute.name.symbol));
        self.warn(Problem::IgnoredAttribute, attribute.name.location, message);
    }

    pub fn has_arguments(&mut self, attribute: &Attribute, least: usize, most: usize) -> bool {
        let fits = (least..=most).contains(&attribute.arguments.len());
        if !fits {
            let count = if least == most { least.to_string() } else { format!("{least} to {most}") };
            let message = format!("the attribute '{}' takes {count} argument(s)", self.name(attribute.name.symbol));
            self.error(Problem::InvalidAttribute, attribute.name.location, message);
        }
        fits
    }

    /// An attribute's arguments, of which `least` are required.
    pub fn attribute_numbers<const N: usize>(&mut self, attribute: &Attribute<'a>, least: usize) -> [Option<u32>; N] {
        let fits = self.has_arguments(attribute, least, N);
        std::array::from_fn(|index| {
            let argument = attribute.arguments.get(index).filter(|_| fits)?;
            let number = u32::try_from(self.constant_integer(argument, "an attribute's argument")?).ok();
            if number.is_none() {
                self.error(Problem::InvalidAttribute, argument.location, "this must be from 0 to 4294967295");
            }
            number
        })
    }

    pub fn attribute_text(&mut self, attribute: &Attribute<'a>) -> Option<&'a str> {
        if let [ast::Expr { kind: ast::ExprKind::String(text), .. }] = *attribute.arguments {
            return Some(text);
        }
        let message = format!("the attribute '{}' takes one string", self.name(attribute.name.symbol));
        self.error(Problem::InvalidAttribute, attribute.name.location, message);
        None
    }

    fn vulkan_attribute(&mut self, site: Site, attribute: &Attribute<'a>, vk: &mut Vulkan) {
        let (name, location) = (self.name(attribute.name.symbol), attribute.name.location);
        let is_varying = matches!(site, Site::Field | Site::Parameter | Site::Function);
        let is_global = matches!(site, Site::Global | Site::Block);
        let mut number = || self.attribute_numbers::<1>(attribute, 1)[0];
        let applies = match name {
            "location" => set(&mut vk.location, number(), is_varying),
            "index" => set(&mut vk.index, number(), is_varying),
            "offset" => set(&mut vk.offset, number(), is_global || site == Site::Field),
            "counter_binding" => set(&mut vk.counter_binding, number(), is_global),
            "input_attachment_index" => set(&mut vk.input_attachment_index, number(), is_global),
            "constant_id" => set(&mut vk.constant_id, number(), site == Site::Global),
            "push_constant" => set(&mut vk.unbound, Some(Space::PushConstant), is_global),
            "shader_record_ext" | "shader_record_nv" => set(&mut vk.unbound, Some(Space::ShaderRecord), is_global),
            "combinedImageSampler" => set(&mut vk.combined_image_sampler, true, is_global),
            "binding" => {
                [vk.binding, vk.set] = self.attribute_numbers(attribute, 1);
                is_global
            }
            "builtin" => {
                let Some(text) = self.attribute_text(attribute) else { return };
                vk.builtin = built_in(text);
                if vk.builtin.is_none() {
                    self.error(Problem::InvalidAttribute, location, format!("the built-in '{text}' is not supported"));
                }
                is_varying
            }
            "image_format" => {
                let Some(text) = self.attribute_text(attribute) else { return };
                vk.image_format = ImageFormat::from_attribute(text);
                if vk.image_format.is_none() {
                    self.error(Problem::InvalidAttribute, location, format!("'{text}' is not an image format"));
                }
                true
            }
            _ if site == Site::Global && self.is_of_position_fetch(attribute) => {
                vk.hit_positions |= name == "ext_builtin_input";
                true
            }
            _ if name.starts_with("ext_") || name.starts_with("spv") => {
                self.unsupported(location, &format!("inline SPIR-V ('vk::{name}')"));
                true
            }
            "aliased_pointer" => {
                self.unsupported(location, &format!("the attribute 'vk::{name}'"));
                true
            }
            "post_depth_coverage" => site == Site::Function,
            _ => return self.ignore_attribute(attribute),
        };
        if !applies {
            self.error(
                Problem::InvalidAttribute,
                location,
                format!("'vk::{name}' does not apply to {}", site.description()),
            );
        }
    }

    /// What a statement's attributes ask for, given the ones that remove and keep its control flow.
    pub fn hint(&mut self, attributes: &[Attribute<'a>], remove: &str, keep: &str) -> Hint {
        let mut hint = Hint::None;
        for attribute in attributes {
            let asked = if self.is_among(attribute, remove) {
                self.has_arguments(attribute, 0, 1);
                Hint::Remove
            } else if self.is_among(attribute, keep) {
                Hint::Keep
            } else {
                if self.is_among(attribute, "forcecase call") {
                    self.warn_of_ineffective(attribute, "it belongs on a 'switch'");
                } else if !self.is_among(attribute, "allow_uav_condition") {
                    self.ignore_attribute(attribute);
                }
                continue;
            };
            if hint != Hint::None && hint != asked {
                self.warn(
                    Problem::IgnoredAttribute,
                    attribute.name.location,
                    "this attribute contradicts an earlier one",
                );
            }
            hint = asked;
        }
        hint
    }
}

/// Stores an attribute's value, and passes on whether the attribute applies.
fn set<T>(field: &mut T, value: T, applies: bool) -> bool {
    *field = value;
    applies
}
