const { createCanvas } = require('softbridge');

// As old libraries do, with a version that takes no function.
Array.from = (list) => Array.prototype.slice.call(list);
console.log(require('./draw.cjs')(createCanvas));
