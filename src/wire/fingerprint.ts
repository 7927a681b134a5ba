// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = 'a27a12f894d96415';
