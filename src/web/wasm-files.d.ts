// The build turns an imported binary into its bytes.
declare module '*.wasm' {
  const bytes: Uint8Array;
  export default bytes;
}
