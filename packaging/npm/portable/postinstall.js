// Puts the binary in the launcher's place, so that no Node runs between it and the editor.
const fs = require("fs");
const path = require("path");

// On Windows, and under other package managers, the command is a shim that hands the file to Node.
if (process.platform !== "win32" && /^npm\//.test(process.env.npm_config_user_agent ?? "")) {
  const launcher = path.join(__dirname, "bin", "tsferry");
  try {
    fs.copyFileSync(require("./binary.js")(), `${launcher}.new`);
    fs.chmodSync(`${launcher}.new`, 0o755);
    fs.renameSync(`${launcher}.new`, launcher);
  } catch (error) {
    console.warn(`tsferry: keeping the Node launcher: ${error.message}`);
  }
}
