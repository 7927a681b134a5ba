// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '372772702dc6b44b';
