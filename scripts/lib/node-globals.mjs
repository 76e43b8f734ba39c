// The build substitutes these for the globals of the same names, which Jest's jsdom environment hides.
export { TextDecoder, TextEncoder } from 'node:util';
