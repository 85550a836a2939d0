"use strict";

// overriding runs work while a method is replaced. The replacement gets the original before its arguments.
exports.overriding = (owner, name, replacement, work) => {
  const original = owner?.[name];
  if (typeof original !== "function") return work();
  const inherited = !Object.prototype.hasOwnProperty.call(owner, name);
  owner[name] = (...args) => replacement(original.bind(owner), ...args);
  try {
    return work();
  } finally {
    if (inherited) delete owner[name];
    else owner[name] = original;
  }
};
