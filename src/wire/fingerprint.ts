// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = '1c313199661c4677';
