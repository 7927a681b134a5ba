// Written by `npm run build` from the schema in this folder. Do not edit.
export const FINGERPRINT = 'dbc43938b7fc8c4a';
