// Gives the path of this system's binary, or throws.
module.exports = function binary() {
  const name = `tsferry-${process.platform}-${process.arch}`;
  try {
    return require.resolve(`${name}/bin/tsferry${process.platform === "win32" ? ".exe" : ""}`);
  } catch {
    throw new Error(
      name in require("./package.json").optionalDependencies
        ? `the package ${name} is missing; install tsferry again, without leaving out optional dependencies`
        : `there is no binary for ${process.platform} on ${process.arch}`,
    );
  }
};
