// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '66d3d3fdc4a57010';
