// Writes THIRD-PARTY-NOTICES.md from the licence files of what the wasm modules link and dist/ bundles.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { MODULES, workspace } from "./sources.mjs";

const BUNDLED_PACKAGES = ["fflate", "p-limit", "p-limit/node_modules/yocto-queue", "yocto-queue"];
const TARGET = "wasm32-unknown-unknown";

const root = join(workspace, "..");
const cargo = (...args) => execFileSync("cargo", args, { cwd: workspace, encoding: "utf8", maxBuffer: 1 << 28 });

function linkedCrates() {
  const roots = MODULES.flatMap(({ name }) => ["--package", `${name}-wasm`]);
  const tree = cargo("tree", ...roots, "--target", TARGET, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  const { packages } = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", TARGET));
  return packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

function bundledPackages() {
  const folders = BUNDLED_PACKAGES.map((name) => join(root, "node_modules", name)).filter(fs.existsSync);
  const packages = folders.map((folder) => ({
    ...JSON.parse(fs.readFileSync(join(folder, "package.json"), "utf8")),
    folder,
  }));
  return packages.filter(({ name }, index) => packages.findIndex((other) => other.name === name) === index);
}

/** Where there is a choice of licences, MIT is taken. */
function licenceText({ folder, license, authors = [] }) {
  const names = fs
    .readdirSync(folder)
    .filter((name) => /^(licen[sc]e|copying|notice)/i.test(name) && fs.statSync(join(folder, name)).isFile());
  const mit = license.includes(" AND ") ? [] : names.filter((name) => /mit/i.test(name));
  const texts = (mit.length > 0 ? mit : names).map((name) =>
    fs.readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n").trim(),
  );
  return (
    texts.join("\n\n") ||
    `Licensed under ${license} by ${authors.join(", ") || "its authors"}. The package holds no licence file.`
  );
}

export function writeNotices() {
  const sections = [...linkedCrates(), ...bundledPackages()].map(
    (item) => `## ${item.name} (${item.license})\n\n\`\`\`\n${licenceText(item)}\n\`\`\`\n`,
  );
  const introduction = `# Third-party notices

The wasm modules link the crates below, and dist/ bundles the npm packages. The modules also link Rust's standard library and its
allocator, dlmalloc, which are copyright The Rust Project Contributors and Alex Crichton, under the MIT licence, whose terms are in
[LICENSE](LICENSE). \`npm run build:wasm\` writes this file.
`;
  fs.writeFileSync(join(root, "THIRD-PARTY-NOTICES.md"), [introduction, ...sections].join("\n"));
}
