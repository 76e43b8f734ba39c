// The build substitutes these for the built-ins of the same names. They are taken at load, because old libraries
// replace `Array.from` with a version that ignores its second argument.
const { from } = Array;

export { from as 'Array.from' };
