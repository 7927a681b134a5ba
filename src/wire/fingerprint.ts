// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '9d604322a6d549bc';
