/** `softbridge/radeon`: a register-level Radeon Evergreen GPU, and a decoder for its packets and shaders. */
import './index.js';

export { type ReplayOptions, type ReplayResult, replayPm4 } from './devices/radeon/capture.js';
export { type DecodedPacket, decode, disassemble, formatListing, type Listing } from './devices/radeon/decode.js';
export { createDevice, type Device, type DeviceOptions } from './devices/radeon/device.js';
export { encode } from './devices/radeon/packets.js';
export type { Problem } from './devices/radeon/processor/index.js';
export { DeviceError as RadeonError } from './devices/shared/error.js';
