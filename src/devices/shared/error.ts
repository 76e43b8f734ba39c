/** Something wrong with a stream, a file or a request. The message is for the user. */
export class DeviceError extends Error {}

export const hex = (value: number, digits = 8): string => `0x${value.toString(16).padStart(digits, '0')}`;
