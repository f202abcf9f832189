//! What a geometry, tessellation or mesh stage says of its primitives.

use ir::{Domain, Partitioning, Primitive, Primitives, Stage};

use crate::Json;
use crate::serialize::optional;

pub fn write(json: &mut Json, stage: &str, it: &Primitives) {
    let stated = |count: u32| (count != 0).then_some(count);
    match Stage::from_name(stage) {
        Some(Stage::TessellationControl | Stage::TessellationEvaluation) => json.key("tessellation").object(|json| {
            word(json, "domain", it.domain.map(domain));
            word(json, "partitioning", it.partitioning.map(partitioning));
            let output = match it.output {
                Some(Primitive::Point) => Some("point"),
                Some(Primitive::Triangle) => Some(if it.is_clockwise { "clockwise" } else { "counterclockwise" }),
                _ => None,
            };
            word(json, "output", output);
            optional(json, "inputControlPoints", stated(it.input_vertices));
            optional(json, "outputControlPoints", stated(it.output_vertices));
        }),
        Some(stage @ (Stage::Geometry | Stage::Mesh)) => {
            word(json, "inputPrimitive", it.input.map(primitive));
            word(json, "outputPrimitive", it.output.map(primitive));
            json.key("maxVertices").number(it.output_vertices);
            match stage {
                Stage::Mesh => json.key("maxPrimitives").number(it.output_primitives),
                _ => json.key("instances").number(it.instances),
            }
        }
        _ => {}
    }
    optional(json, "payloadSize", it.payload_bytes);
}

fn word(json: &mut Json, key: &'static str, word: Option<&str>) {
    if let Some(word) = word {
        json.key(key).string(word);
    }
}

fn domain(domain: Domain) -> &'static str {
    match domain {
        Domain::Isoline => "isoline",
        Domain::Triangle => "triangle",
        Domain::Quad => "quad",
    }
}

fn partitioning(partitioning: Partitioning) -> &'static str {
    match partitioning {
        Partitioning::Integer => "integer",
        Partitioning::Pow2 => "pow2",
        Partitioning::FractionalOdd => "fractionalOdd",
        Partitioning::FractionalEven => "fractionalEven",
    }
}

fn primitive(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Point => "point",
        Primitive::Line => "line",
        Primitive::Triangle => "triangle",
        Primitive::LineAdjacency => "lineAdjacency",
        Primitive::TriangleAdjacency => "triangleAdjacency",
    }
}
