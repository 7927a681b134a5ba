// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '58231bb4422e14fa';
