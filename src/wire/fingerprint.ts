// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '813fcf9567d9f858';
