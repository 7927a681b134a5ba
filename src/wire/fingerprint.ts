// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '614cd14fe944044d';
