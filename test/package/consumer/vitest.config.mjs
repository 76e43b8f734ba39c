export default {
  test: {
    globals: true,
    setupFiles: ['softbridge/register'],
    include: ['dom.spec.cjs', 'three.spec.mjs'],
    isolate: false,
    fileParallelism: false,
  },
};
