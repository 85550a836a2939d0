// Syntax trees are most of tsserver's memory. These constructors make the same nodes in less of it.
"use strict";

// Only a transformation sets these, and absent they read as undefined all the same.
const rarelySet = ["original", "emitNode"];
const given = ["kind", "pos", "end"];
// How many members a node of each sort commonly gains after its construction.
const laterMembers = { getNodeConstructor: 5, getIdentifierConstructor: 4, getTokenConstructor: 0 };
// V8 sizes all objects of a constructor by the first few that it makes.
const sizingObjects = 8;

function compactVersion(Usual, room) {
  const members = Object.entries(new Usual(0, 0, 0));
  if (members.some(([, value]) => value !== undefined && typeof value !== "number")) return Usual;
  const assign = (rare) =>
    members
      .filter(([name, value]) => (rarelySet.includes(name) && value === undefined) === rare)
      .map(([name, value]) => `this.${name} = ${given.includes(name) ? name : value};`)
      .join("");
  // Nodes that are not parsed begin at -1. Copying into one relies on all its members being there.
  const Compact = new Function(...given, `${assign(false)} if (pos < 0) { ${assign(true)} }`);
  Compact.prototype = Usual.prototype;
  for (let made = 0; made < sizingObjects; made++) {
    const sample = new Compact(0, 0, 0);
    for (let member = 0; member < room; member++) sample[`later${member}`] = 0;
  }
  return Compact;
}

let done = false;

exports.compactNodes = ({ objectAllocator, setObjectAllocator }) => {
  if (done || !objectAllocator || !setObjectAllocator) return;
  done = true;
  for (const [getter, room] of Object.entries(laterMembers)) {
    const Compact = compactVersion(objectAllocator[getter](), room);
    setObjectAllocator({ [getter]: () => Compact });
  }
};
