// SPIR-V's operations on images and across lanes, by opcode. Each takes the words after the result's id, and `valueOf` for those that are ids.
import { EXTENDED, OPERATIONS } from "./arithmetic.mjs";
import * as lanes from "./lanes.mjs";
import { extentOf, fetch, gather, sample } from "./textures.mjs";

const ONE = 0x3f800000,
  EXCLUSIVE_SCAN = 2;
/** By bit. */
const IMAGE_OPERANDS = ["bias", "level", "gradients", "offset", "offset", "offsets"];

function imageOperands([mask = 0, ...ids], valueOf) {
  const next = () => valueOf(ids.shift());
  const given = IMAGE_OPERANDS.filter((_, bit) => (mask >> bit) & 1);
  return Object.fromEntries(given.map((name) => [name, name === "gradients" ? [next(), next()] : next()]));
}

const lookupOf = ([sampled, coordinates, ...rest], valueOf) => ({
  ...valueOf(sampled),
  coordinates: valueOf(coordinates),
  ...imageOperands(rest, valueOf),
});
const comparisonOf = (words, valueOf) => ({
  ...lookupOf(words.toSpliced(2, 1), valueOf),
  reference: valueOf(words[2]),
});

/** libvkd3d-shader makes images without a size of raw buffers. */
function read([id, coordinates, ...rest], valueOf) {
  const image = valueOf(id),
    { level, offset } = imageOperands(rest, valueOf);
  return image.size ? fetch(image, valueOf(coordinates), level, offset) : [image.words[valueOf(coordinates)], 0, 0, 1];
}

function sizeOf([id, level], valueOf) {
  const extent = extentOf(valueOf(id), valueOf(level) ?? 0);
  return valueOf(id).shape === "2d" ? extent.slice(0, 2) : extent;
}

export const IMAGE_OPERATIONS = {
  86: ([image, sampler], valueOf) => ({ image: valueOf(image), sampler: valueOf(sampler) }), // SampledImage
  88: (words, valueOf) => sample(lookupOf(words, valueOf)), // ImageSampleExplicitLod
  90: (words, valueOf) => sample(comparisonOf(words, valueOf))[0],
  95: read,
  96: (words, valueOf) => gather(lookupOf(words.toSpliced(2, 1), valueOf), valueOf(words[2])),
  97: (words, valueOf) => gather(comparisonOf(words, valueOf), 0),
  98: read,
  100: ([sampled], valueOf) => valueOf(sampled).image,
  103: sizeOf,
  104: sizeOf,
  106: ([image], valueOf) => valueOf(image).levels,
};

export const countBallot = ([bits], kind, lane) =>
  OPERATIONS[205](kind === EXCLUSIVE_SCAN ? bits & ((1 << lane) - 1) : bits);

const implicitSample = (find, pick) => (words, valueOf) => {
  const lookup = find(words, valueOf);
  return {
    given: lookup.coordinates,
    compute: (...quad) => pick(sample({ ...lookup, gradients: lanes.gradients(...quad) })),
  };
};
const ofValue = (compute) => (words, valueOf) => ({ given: valueOf(words[0]), compute });
/** A group operation's first operand is its scope. */
const ofGroup = (compute) => (words, valueOf) => ({ given: valueOf(words[1]), compute });
const ofLane = (make) => (words, valueOf) => ({ given: valueOf(words[1]), compute: make(valueOf(words[2])) });
const arithmetic =
  (combine, identity) =>
  ([, kind, value], valueOf) => ({
    given: valueOf(value),
    compute: kind === EXCLUSIVE_SCAN ? lanes.prefix(combine, identity) : lanes.reduce(combine),
  });
const width = (...quad) => OPERATIONS[129](...lanes.gradients(...quad).map((slope) => EXTENDED[4](slope)));

/** These need other lanes, and give a { given, compute }: see lanes.mjs. */
export const MEETINGS = {
  87: implicitSample(lookupOf, (texel) => texel),
  89: implicitSample(comparisonOf, ([first]) => first),
  207: ofValue(lanes.derivative(1, false)),
  208: ofValue(lanes.derivative(2, false)),
  209: ofValue(width),
  210: ofValue(lanes.derivative(1, true)),
  211: ofValue(lanes.derivative(2, true)),
  213: ofValue(lanes.derivative(1, false)),
  214: ofValue(lanes.derivative(2, false)),
  215: ofValue(width),
  333: ofGroup(lanes.isFirst),
  334: ofGroup(lanes.reduce(OPERATIONS[167])),
  335: ofGroup(lanes.reduce(OPERATIONS[166])),
  336: ofGroup(lanes.allEqual),
  337: ofLane(lanes.readLane), // Broadcast
  338: ofGroup(lanes.readFirst),
  339: ofGroup(lanes.ballot),
  345: ofLane(lanes.readLane), // Shuffle
  349: arithmetic(OPERATIONS[128], 0),
  350: arithmetic(OPERATIONS[129], 0),
  351: arithmetic(OPERATIONS[132], 1),
  352: arithmetic(OPERATIONS[133], ONE),
  // The least and the greatest, then and, or and xor.
  ...Object.fromEntries([39, 38, 37, 42, 41, 40].map((op, at) => [353 + at, arithmetic(EXTENDED[op])])),
  ...Object.fromEntries([199, 197, 198].map((op, at) => [359 + at, arithmetic(OPERATIONS[op])])),
  365: ofLane(lanes.readQuadLane),
  366: ofLane(lanes.readAcross),
};
