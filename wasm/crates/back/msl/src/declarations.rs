//! Everything in front of the body: types, constants, and the entry function's head and variables.

use clike::{Expressions, Precedence};
use ir::{Problem, Scalar, Space, Stage};

use crate::Version;
use crate::memory::variable_space;
use crate::shapes::{Field, Kind, Shape, round_up};
use crate::writer::Writer;

impl Writer<'_> {
    /// Says where in the text the entry function starts.
    pub fn declarations(&mut self) -> usize {
        if let Some(name) = self.options.debug_name {
            self.text().comment(name);
        }
        self.put("#include <metal_stdlib>\n\nusing namespace metal;\n\n");
        self.define_helpers();
        self.define_buffer_types();
        for (id, variable) in self.module.variables.iter() {
            if let Some((_, shape)) = self.variables[id] {
                self.at(variable.location);
                self.define_records(shape);
            }
        }
        self.define_spec_constants();
        self.define_variables(true);
        let input = self.define_interface(true);
        let output = self.define_interface(false);

        let (entry, function) = (&self.module.entry, self.printer.text.as_str().len());
        self.at(entry.location);
        if entry.wave_size.is_some_and(|size| size != 32) {
            self.warn(Problem::MslWaveSize, "Metal cannot choose a wave size; on Apple's GPUs it is 32");
        }
        self.put(match entry.stage {
            Stage::Vertex => "vertex ",
            Stage::Fragment if entry.early_fragment_tests => "[[early_fragment_tests]] fragment ",
            Stage::Fragment => "fragment ",
            Stage::Compute => "kernel ",
            ir::native_stages!() => unreachable!("MSL has no such stage"),
        });
        self.printer.text.put(output.as_deref().unwrap_or("void")).char(' ').put(&self.entry_point).char('(');
        if let Some(input) = input {
            self.parameter().put(&input).put(" in [[stage_in]]");
        }
        self.resource_parameters();
        self.built_in_parameters();
        self.put(")").text().open();

        self.define_variables(false);
        self.gather_buffer_arrays();
        self.arrange_quads();
        if self.survey.tracks_discard() {
            self.text().line().put("bool is_discarded = false").end();
        }
        if let Some(output) = output {
            self.text().line().put(&output).put(" out = {}").end();
        }
        function
    }

    /// Starts the line of the entry function's next parameter.
    pub fn parameter(&mut self) -> &mut Self {
        let is_first = self.printer.text.as_str().ends_with('(');
        self.put(if is_first { "\n    " } else { ",\n    " })
    }

    fn define_spec_constants(&mut self) {
        let mut ids = rustc_hash::FxHashSet::default();
        for (id, constant) in self.module.spec_constants.iter() {
            let Some(name) = self.spec_constants[id].take() else { continue };
            let given = self.names.claim(format!("{name}_given"));
            if constant.id > 65535 {
                self.refuse("specialization constants with an id above 65535");
            } else if !ids.insert(constant.id) {
                self.refuse("two specialization constants with one id");
            }
            self.put("constant ").vector_type(constant.scalar, 1).put(" ").put(&given);
            self.text().put(" [[function_constant(").unsigned(constant.id).put(")]]").end();
            self.put("constant ").vector_type(constant.scalar, 1).put(" ").put(&name);
            self.put(" = is_function_constant_defined(").put(&given).put(") ? ").put(&given).put(" : ");
            self.scalar_constant(constant.scalar, constant.default_bits, Precedence::Logical);
            self.put(";\n\n");
        }
    }

    /// Constants live at program scope, and the rest in the function.
    fn define_variables(&mut self, constants: bool) {
        for (id, variable) in self.module.variables.iter() {
            let Some((name, shape)) = self.variables[id].take_if(|_| (variable.space == Space::Constant) == constants)
            else {
                continue;
            };
            self.at(variable.location);
            if variable.space == Space::Workgroup && !self.stage().has_workgroup() {
                self.refuse("groupshared variables outside a compute shader");
            }
            self.text().line();
            if variable.space != Space::Private {
                self.put(variable_space(variable.space)).put(" ");
            }
            self.base_type(shape).put(" ").text().identifier(&name);
            self.extents(shape);
            if let Some(value) = variable.initializer {
                self.put(" = ").initializer(value);
            }
            self.put(if constants { ";\n\n" } else { ";\n" });
        }
    }

    fn innermost(&self, shape: Shape) -> Shape {
        shape.elements().map_or(shape, |(element, _)| self.innermost(self.shapes.elements[element]))
    }

    /// Buffers got 64-bit integers a version after the language did.
    pub fn require_in_buffer(&mut self, shape: Shape) {
        if let Kind::Vector { scalar: Scalar::I64 | Scalar::U64, .. } = self.innermost(shape).kind {
            self.require_optional(Version(2, 3), "a 64-bit integer in a buffer");
        }
    }

    /// Writes what stands before the name in a declaration.
    pub fn base_type(&mut self, shape: Shape) -> &mut Self {
        match self.innermost(shape).kind {
            Kind::Vector { scalar, size, packed } => {
                if packed {
                    self.require_in_buffer(shape);
                }
                self.put(if packed { "packed_" } else { "" }).vector_type(scalar, size)
            }
            Kind::Matrix(matrix) => self.matrix_type(matrix.scalar, matrix.count, matrix.length),
            Kind::Record(record) => {
                self.printer.text.put(&self.shapes.records[record].name);
                self
            }
            Kind::Array { .. } => self,
        }
    }

    /// Writes what stands after the name in a declaration.
    pub fn extents(&mut self, mut shape: Shape) -> &mut Self {
        while let Some((element, length)) = shape.elements() {
            self.text().char('[').unsigned(length.max(1)).char(']');
            shape = self.shapes.elements[element];
        }
        self
    }

    /// Defines the structs in a shape, inner ones first.
    pub fn define_records(&mut self, shape: Shape) {
        let Kind::Record(id) = self.innermost(shape).kind else { return };
        let record = &mut self.shapes.records[id];
        if std::mem::replace(&mut record.is_written, true) {
            return;
        }
        // The body is written, so nothing else needs the fields.
        let (mut fields, size) = (std::mem::take(&mut record.fields), record.size);
        for field in &fields {
            if field.is_declared || !self.shapes.is_double(field.shape) {
                self.define_records(field.shape);
            }
        }
        fields.retain(|field| field.is_declared);
        if !fields.is_sorted_by_key(|field| field.offset) {
            source::sort_by_key(&mut fields, |field| field.offset);
        }
        self.printer.text.put("struct ").put(&self.shapes.records[id].name).open();
        let mut end = 0;
        for field in &fields {
            if let Some(offset) = field.offset {
                self.require_in_buffer(field.shape);
                self.pad(end, field.shape.align, offset);
                end = offset.saturating_add(field.shape.size);
            }
            self.text().line();
            self.put(if self.is_type_hidden(field, &fields) { "struct " } else { "" });
            self.base_type(field.shape).put(" ").put(&field.name).extents(field.shape).text().end();
        }
        if fields.iter().all(|field| field.offset.is_some()) {
            self.pad(end, self.innermost(shape).align, size);
        }
        self.text().close().put(";\n\n");
    }

    /// Whether a member has the name of this one's type.
    fn is_type_hidden(&self, field: &Field, fields: &[Field]) -> bool {
        let Kind::Record(id) = self.innermost(field.shape).kind else { return false };
        fields.iter().any(|other| other.name == self.shapes.records[id].name)
    }

    /// Fills the gap from `end` to `offset`, unless alignment does.
    fn pad(&mut self, end: u32, align: u32, offset: u32) {
        if round_up(end, align) < offset {
            self.text().line().put("char _").unsigned(end).put("_padding[").unsigned(offset - end).char(']').end();
        }
    }
}
