// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '3b779714f18ee035';
