// Writes a package.json, and prints the package's name:
//   manifest.js FILE VERSION platform TARGET     the binary for one of Go's OS/ARCH
//   manifest.js FILE VERSION portable TARGET...  the package that picks among those
const fallback = require("../typescript/package.json").dependencies.typescript;

const [file, version, kind, ...targets] = process.argv.slice(2);
const platforms = targets.map((target) => {
  const [os, cpu] = target.replace("windows", "win32").replace("amd64", "x64").split("/");
  return { name: `tsferry-${os}-${cpu}`, os, cpu };
});
const [{ name, os, cpu }] = platforms;

const own =
  kind === "platform"
    ? { name, os: [os], cpu: [cpu], bin: { tsferry: os === "win32" ? "bin/tsferry.exe" : "bin/tsferry" } }
    : {
        name: "tsferry",
        bin: { tsferry: "bin/tsferry" },
        scripts: { postinstall: "node postinstall.js" },
        optionalDependencies: Object.fromEntries(platforms.map((platform) => [platform.name, version])),
      };

const manifest = {
  name: own.name,
  version,
  description: "The project's own TypeScript for any LSP editor",
  license: "MIT",
  ...own,
  dependencies: { typescript: `^${fallback}` },
  // Yarn would otherwise keep the binary inside a zip file, where it cannot run.
  preferUnplugged: true,
};
require("fs").writeFileSync(file, `${JSON.stringify(manifest, null, 2)}\n`);
console.log(manifest.name);
