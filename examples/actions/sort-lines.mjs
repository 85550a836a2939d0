// A custom code action: sorts the selected lines.
// It reads the context from stdin and prints the actions that it offers.
import { json } from "node:stream/consumers";

const { content, range } = await json(process.stdin);

// A selection that ends at the start of a line does not include that line.
const lastRow = range.end_col === 1 ? range.end_row - 1 : range.end_row;
const lines = content.slice(range.row - 1, lastRow);
const sorted = [...lines].sort((a, b) => a.localeCompare(b));

const actions = [];
if (sorted.some((line, i) => line !== lines[i])) {
  actions.push({
    title: `Sort ${lines.length} lines`,
    kind: "refactor.rewrite",
    edits: [{ row: range.row, col: 1, end_row: lastRow, end_col: lines.at(-1).length + 1, text: sorted.join("\n") }],
  });
}
console.log(JSON.stringify(actions));
