# Run `tsferry trust` in this folder, open it in an editor, and select some lines.
sources:
  - name: sort-lines
    method: code_action
    program: node
    args: ["$root(.tsferry.yaml)/sort-lines.mjs"]
