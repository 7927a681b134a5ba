// PKCS#11, on SoftHSM. A module need export only C_GetFunctionList; all else is in the table it gives.
import { library, status, struct } from 'haft';

/** The table's functions, in the standard's order. */
const FUNCTIONS = `Initialize Finalize GetInfo GetFunctionList GetSlotList GetSlotInfo GetTokenInfo
  GetMechanismList GetMechanismInfo InitToken InitPIN SetPIN OpenSession CloseSession CloseAllSessions
  GetSessionInfo GetOperationState SetOperationState Login Logout CreateObject CopyObject DestroyObject
  GetObjectSize GetAttributeValue SetAttributeValue FindObjectsInit FindObjects FindObjectsFinal
  EncryptInit Encrypt EncryptUpdate EncryptFinal DecryptInit Decrypt DecryptUpdate DecryptFinal
  DigestInit Digest DigestUpdate DigestKey DigestFinal SignInit Sign SignUpdate SignFinal
  SignRecoverInit SignRecover VerifyInit Verify VerifyUpdate VerifyFinal VerifyRecoverInit VerifyRecover
  DigestEncryptUpdate DecryptDigestUpdate SignEncryptUpdate DecryptVerifyUpdate GenerateKey
  GenerateKeyPair WrapKey UnwrapKey DeriveKey SeedRandom GenerateRandom GetFunctionStatus
  CancelFunction WaitForSlotEvent`.split(/\s+/);

/** Some of the standard's numbers: mechanisms, attributes, and kinds of user. */
export const CKM = { SHA256: 0x250, AES_KEY_GEN: 0x1080, AES_CBC_PAD: 0x1085 } as const;
export const CKA = { VALUE: 0x11, SENSITIVE: 0x103, VALUE_LEN: 0x161, EXTRACTABLE: 0x162 } as const;
export const CKU = { SO: 0, USER: 1 } as const;

const pkcs11 = library(['softhsm2', '/usr/lib/softhsm/libsofthsm2.so'], {
  symbols: 'checked C_GetFunctionList(out CK_FUNCTION_LIST **)',
  // NULL promises that no two threads call it at once, so nothing here is async.
  init: 'checked C_Initialize(void * = NULL)',
  constants: { CKF_RW_SESSION: 2, CKF_SERIAL_SESSION: 4 },
  types: {
    CK_ULONG: 'unsigned long',
    CK_SLOT_ID: 'CK_ULONG',
    CK_SESSION_HANDLE: () => Session,
    CK_OBJECT_HANDLE: () => Key,
    checked: status('CK_ULONG', { ok: 0 }),
    CK_VERSION: struct({ major: 'uint8_t', minor: 'uint8_t' }),
    CK_FUNCTION_LIST: struct({
      version: 'CK_VERSION',
      ...Object.fromEntries(FUNCTIONS.map((name) => [`C_${name}`, 'ignored void *'] as const)),
    }),
    CK_MECHANISM: struct({
      mechanism: 'CK_ULONG',
      pParameter: 'optional nullable const void *',
      ulParameterLen: 'CK_ULONG = length(pParameter)',
    }),
    CK_ATTRIBUTE: struct({
      type: 'CK_ULONG',
      pValue: 'void *',
      ulValueLen: 'CK_ULONG = length(pValue)',
    }),
  },
});

/** Lists the slots that have a token, and sets up a blank one. Its label is padded with spaces. */
export const { slots, initToken } = pkcs11.functions({
  slots:
    'checked C_GetSlotList(uint8_t withToken = 1, out CK_SLOT_ID slots[room], inout CK_ULONG *room)',
  initToken:
    'checked C_InitToken(CK_SLOT_ID, in char *pin, CK_ULONG = length(pin), in uint8_t label[32])',
});

/** A session with a token. An operation is begun with its mechanism, and then given the data. */
export class Session extends pkcs11.handle('CK_SESSION_HANDLE', {
  typedef: 'CK_ULONG',
  invalid: 0,
  new: 'checked C_OpenSession(CK_SLOT_ID, CK_ULONG = CKF_SERIAL_SESSION | CKF_RW_SESSION, void * = NULL, void (*notify)(void) = NULL, out owned CK_SESSION_HANDLE *)',
  close: 'checked C_CloseSession(CK_SESSION_HANDLE)',
  methods: {
    login:
      'checked C_Login(CK_SESSION_HANDLE, CK_ULONG user, in char *pin, CK_ULONG = length(pin))',
    initPin: 'checked C_InitPIN(CK_SESSION_HANDLE, in char *pin, CK_ULONG = length(pin))',
    beginDigest: 'checked C_DigestInit(CK_SESSION_HANDLE, in CK_MECHANISM *)',
    update: 'checked C_DigestUpdate(CK_SESSION_HANDLE, in void *data, CK_ULONG = length(data))',
    digest:
      'checked C_DigestFinal(CK_SESSION_HANDLE, out uint8_t digest[room], inout CK_ULONG *room)',
    generateKey:
      'checked C_GenerateKey(parent CK_SESSION_HANDLE, in CK_MECHANISM *, in CK_ATTRIBUTE *template, CK_ULONG = length(template), out owned CK_OBJECT_HANDLE *)',
    readAttributes:
      'checked C_GetAttributeValue(CK_SESSION_HANDLE, CK_OBJECT_HANDLE, inout CK_ATTRIBUTE *template, CK_ULONG = length(template))',
    beginEncrypt: 'checked C_EncryptInit(CK_SESSION_HANDLE, in CK_MECHANISM *, CK_OBJECT_HANDLE)',
    encrypt:
      'checked C_Encrypt(CK_SESSION_HANDLE, in void *data, CK_ULONG = length(data), out uint8_t sealed[room], inout CK_ULONG *room)',
    beginDecrypt: 'checked C_DecryptInit(CK_SESSION_HANDLE, in CK_MECHANISM *, CK_OBJECT_HANDLE)',
    decrypt:
      'checked C_Decrypt(CK_SESSION_HANDLE, in void *sealed, CK_ULONG = length(sealed), out uint8_t data[room], inout CK_ULONG *room)',
  },
}) {}

/** A key inside the token. It is destroyed through its session, and before that closes. */
export class Key extends pkcs11.handle('CK_OBJECT_HANDLE', {
  typedef: 'CK_ULONG',
  invalid: 0,
  close: 'checked C_DestroyObject(CK_SESSION_HANDLE, CK_OBJECT_HANDLE)',
}) {}
