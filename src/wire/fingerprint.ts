// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = 'de0de5d1c9e4dfb6';
