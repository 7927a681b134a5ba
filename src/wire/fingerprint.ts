// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '5ecf6579eb97865b';
