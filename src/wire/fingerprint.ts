// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '086ad3303676355a';
