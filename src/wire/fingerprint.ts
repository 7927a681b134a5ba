// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '74cd9b1bcf448e3c';
