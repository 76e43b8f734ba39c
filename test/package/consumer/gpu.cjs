// gpu.js requires `gl`, which the consumer's package.json overrides with softbridge.
const { GPU } = require('gpu.js');

const square = new GPU({ mode: 'gpu' }).createKernel(
  'function (list) { return list[this.thread.x] * list[this.thread.x]; }',
  { output: [3] },
);
console.log(square([1.5, 2, -3]).join(' '), square.kernel.constructor.name);
