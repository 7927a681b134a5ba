// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = 'dccc665646cdf32c';
