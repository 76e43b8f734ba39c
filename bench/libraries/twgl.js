// twgl: a uniform block, vertex arrays, a cube map, and a framebuffer used as a texture.

import * as twgl from 'twgl.js';
import { paintPixels } from '../scenes/support/random.js';

const { m4, primitives } = twgl;

const vertex = `#version 300 es
uniform View { mat4 viewProjection; vec3 eye; };
uniform mat4 world;
in vec4 position;
in vec3 normal;
in vec2 texcoord;
out vec3 mirrored;
out vec2 uv;
void main() {
  mirrored = reflect((world * position).xyz - eye, normalize(mat3(world) * normal));
  uv = texcoord;
  gl_Position = viewProjection * world * position;
}`;

const fragment = `#version 300 es
precision highp float;
uniform samplerCube sky;
uniform sampler2D picture;
uniform float shine;
in vec3 mirrored;
in vec2 uv;
out vec4 color;
void main() {
  color = mix(texture(picture, uv), texture(sky, mirrored), shine);
}`;

export default async (canvas) => {
  const gl = twgl.getContext(canvas, { antialias: false });
  const program = twgl.createProgramInfo(gl, [vertex, fragment]);
  const view = twgl.createUniformBlockInfo(gl, program, 'View');
  const [ring, cube] = [
    primitives.createTorusBufferInfo(gl, 1, 0.4, 48, 24),
    primitives.createCubeBufferInfo(gl, 2),
  ].map((buffers) => twgl.createVertexArrayInfo(gl, program, buffers));
  const faces = [0, 1, 2, 3, 4, 5].flatMap((face) => [...paintPixels(16, (u, v) => [u, v, face / 5])]);
  const { sky, checks } = twgl.createTextures(gl, {
    sky: { target: gl.TEXTURE_CUBE_MAP, width: 16, height: 16, depth: 1, src: faces },
    checks: { mag: gl.NEAREST, min: gl.LINEAR, format: gl.LUMINANCE, width: 2, src: [255, 60, 60, 255] },
  });
  const offscreen = twgl.createFramebufferInfo(gl, undefined, 512, 512);

  function beginPass(target, eye, background) {
    twgl.bindFramebufferInfo(gl, target);
    gl.clearColor(...background, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const { width, height } = target ?? canvas;
    const camera = m4.inverse(m4.lookAt(eye, [0, 0, 0], [0, 1, 0]));
    twgl.setBlockUniforms(view, {
      eye,
      viewProjection: m4.multiply(m4.perspective(0.7, width / height, 0.5, 50), camera),
    });
    twgl.setUniformBlock(gl, program, view);
  }

  function draw(shape, uniforms) {
    twgl.setBuffersAndAttributes(gl, program, shape);
    twgl.setUniforms(program, { sky, ...uniforms });
    twgl.drawBufferInfo(gl, shape);
  }

  return (time) => {
    gl.enable(gl.DEPTH_TEST);
    gl.useProgram(program.program);
    beginPass(offscreen, [0, 3, 3], [0.8, 0.75, 0.6]);
    draw(ring, { world: m4.rotationZ(time * 0.3), picture: checks, shine: 0.6 });
    beginPass(null, [0, 2.5, 6], [0.1, 0.12, 0.18]);
    draw(cube, {
      world: m4.rotateY(m4.translation([-1.7, 0, 0]), time * 0.5),
      picture: offscreen.attachments[0],
      shine: 0.15,
    });
    draw(ring, { world: m4.rotateX(m4.translation([1.8, 0, 0]), time * 0.5), picture: checks, shine: 0.8 });
  };
};
