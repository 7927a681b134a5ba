// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '294c9ead0421ebb7';
