export default async (canvas) => {
  const gl = canvas.getContext('webgl2');
  return () => gl.clear(gl.COLOR_BUFFER_BIT);
};
