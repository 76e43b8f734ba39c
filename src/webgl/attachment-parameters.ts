import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { query } from './entry.js';
import { invalidEnum, invalidOperation } from './errors.js';
import type { Need } from './extensions/table.js';
import { type Attachment, type Framebuffer, Point } from './framebuffer.js';
import { boundFramebuffer, pointsOf } from './framebuffer-binding.js';
import { uint } from './idl.js';
import { componentType } from './internal-formats.js';
import { channelSize } from './renderbuffer.js';
import { Texture } from './texture.js';

interface Parameter {
  readonly need: Need;
  readonly onlyForTextures: boolean;
  read(attachment: Attachment): number;
}

const ofImage = (need: Need, read: Parameter['read']): Parameter => ({ need, read, onlyForTextures: false });
const ofTexture = (need: Need, read: Parameter['read']): Parameter => ({ need, read, onlyForTextures: true });

const MULTIVIEW: Need = ['OVR_multiview2'];

const cubeFace = ({ object, face }: Attachment) =>
  (object as Texture).kind.name === 'cube' ? GL.TEXTURE_CUBE_MAP_POSITIVE_X + face : 0;

const PARAMETERS = new Map<number, Parameter>([
  [GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, ofTexture(true, ({ level }) => level)],
  [GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, ofTexture(true, cubeFace)],
  [GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, ofTexture(['webgl2'], ({ layer }) => layer)],
  [GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_NUM_VIEWS, ofImage(MULTIVIEW, ({ views }) => views)],
  [GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_BASE_VIEW_INDEX, ofImage(MULTIVIEW, (a) => (a.views ? a.layer : 0))],
  [
    GL.FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING,
    ofImage(['webgl2', 'EXT_sRGB'], ({ image }) => (image?.format.storage.srgb ? GL.SRGB : GL.LINEAR)),
  ],
  [
    GL.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE,
    ofImage(['webgl2', 'EXT_color_buffer_half_float', 'WEBGL_color_buffer_float'], ({ image }) =>
      image ? componentType(image.format) : GL.NONE,
    ),
  ],
  ...[0, 1, 2, 3, 4, 5].map((channel): [number, Parameter] => [
    GL.FRAMEBUFFER_ATTACHMENT_RED_SIZE + channel,
    ofImage(['webgl2'], ({ image }) => channelSize(image, channel)),
  ]),
]);

function findAttachment(c: Context, { isDefault, attachments }: Framebuffer, name: number): Attachment | null {
  if (isDefault && c.version === 2) {
    if (name !== GL.BACK && name !== GL.DEPTH && name !== GL.STENCIL)
      throw invalidEnum('drawing buffer attachment', name);
    return attachments[name === GL.BACK ? 0 : name === GL.DEPTH ? Point.Depth : Point.Stencil];
  }
  const [first, second = first] = pointsOf(c, name).map((point) => attachments[point]);
  if (isDefault) throw invalidOperation('no framebuffer is bound');
  if (first?.object !== second?.object) throw invalidOperation('the depth and stencil attachments differ');
  return first;
}

export const getFramebufferAttachmentParameter = query([uint, uint, uint], (c, target, name, pname) => {
  const framebuffer = boundFramebuffer(c, target);
  const attachment = findAttachment(c, framebuffer, name);
  const isTexture = attachment?.object instanceof Texture;
  if (pname === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) {
    if (!attachment) return GL.NONE;
    return framebuffer.isDefault ? GL.FRAMEBUFFER_DEFAULT : isTexture ? GL.TEXTURE : GL.RENDERBUFFER;
  }
  if (!attachment && c.version === 1) throw invalidEnum('parameter of an empty attachment', pname);
  if (pname === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME && !(attachment && framebuffer.isDefault)) {
    return attachment?.object.handle ?? null;
  }
  const parameter = PARAMETERS.get(pname);
  if (!attachment) throw invalidOperation(`nothing is attached to ${enumName(name)}`);
  const isViewOfDefault = framebuffer.isDefault && parameter?.need === MULTIVIEW;
  if (!parameter || !c.features.meets(parameter.need) || isViewOfDefault)
    throw invalidEnum('attachment parameter', pname);
  if (parameter.onlyForTextures && !isTexture) throw invalidEnum('parameter of a renderbuffer attachment', pname);
  if (pname === GL.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE && name === GL.DEPTH_STENCIL_ATTACHMENT) {
    throw invalidOperation('depth and stencil have different component types');
  }
  return parameter.read(attachment);
});
