// Loaded before tsserver, this keeps V8's bytecode for TypeScript between launches. Node's own compile cache is
// written only at a clean exit, and lacks every function that is compiled on first use, which is nearly all of them.
"use strict";

const fs = require("fs");
const Module = require("module");
const path = require("path");
const vm = require("vm");

const smallestCompiler = 2 << 20;
const keptFiles = 12;
const quietTime = 1000;

const { TSFERRY_CODE_CACHE: folder, TS_LSP_RS_SERVER_KIND: role } = process.env;
// What tsserver or a plugin forks has no use for it.
delete process.env.TSFERRY_CODE_CACHE;

const digest = (data) => require("crypto").createHash("sha256").update(data).digest();

// V8 trusts what it is given, so a file begins with the digest of the rest.
function read(file) {
  try {
    const stored = fs.readFileSync(file);
    const code = stored.subarray(32);
    return digest(code).equals(stored.subarray(0, 32)) ? code : undefined;
  } catch {
    return undefined;
  }
}

function write(file, code) {
  const draft = `${file}.${process.pid}`;
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const newestFirst = fs
      .readdirSync(folder)
      .map((name) => ({ name, written: fs.statSync(path.join(folder, name)).mtimeMs }))
      .sort((a, b) => b.written - a.written);
    for (const { name } of newestFirst.slice(keptFiles - 1)) fs.unlinkSync(path.join(folder, name));
    fs.writeFileSync(draft, Buffer.concat([digest(code), code]), { mode: 0o600 });
    fs.renameSync(draft, file);
  } catch {
    // The next launch is merely no faster.
    fs.unlink(draft, () => {});
  }
}

// By the first quiet moment a project has been loaded and checked, so what a launch needs has been compiled.
function writeWhenQuiet(file, script) {
  const before = performance.eventLoopUtilization();
  setTimeout(() => {
    if (performance.eventLoopUtilization(before).utilization < 0.01) write(file, script.createCachedData());
    else writeWhenQuiet(file, script);
  }, quietTime).unref();
}

// readAsFunction wraps the text while it is still bytes, which spares the heap a second copy of it.
function readAsFunction(filename) {
  const source = fs.readFileSync(filename);
  const [head, tail] = ["(function (exports, require, module, __filename, __dirname) { ", "\n})"].map((part) => Buffer.from(part));
  return source.length < smallestCompiler ? undefined : Buffer.concat([head, source, tail]);
}

function compile(source, filename) {
  // V8 itself tells two sources apart only by their length.
  const key = digest(`${role} ${process.version} ${process.arch} ${require("v8").cachedDataVersionTag()} ${digest(source).toString("hex")}`);
  const file = path.join(folder, key.toString("hex"));
  const cachedData = read(file);
  const script = new vm.Script(source.toString(), { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) writeWhenQuiet(file, script);
  return script.runInThisContext();
}

function compileIfTypeScript(filename) {
  try {
    const source = /^(typescript|tsserver)\.js$/.test(path.basename(filename)) && readAsFunction(filename);
    return source && compile(source, filename);
  } catch {
    // Node has the better message for a file that is broken.
    return undefined;
  }
}

if (folder && !process.versions.bun && !process.versions.deno && globalThis.performance?.eventLoopUtilization) {
  const loadUsually = require.extensions[".js"];
  require.extensions[".js"] = (module, filename) => {
    const run = compileIfTypeScript(filename);
    if (!run) return loadUsually(module, filename);
    run.call(module.exports, module.exports, Module.createRequire(filename), module, filename, path.dirname(filename));
  };
}
