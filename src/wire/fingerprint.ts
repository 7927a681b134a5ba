// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = 'b648dcc1c9f03178';
