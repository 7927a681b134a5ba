// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '4e1c85ddd153ebd9';
