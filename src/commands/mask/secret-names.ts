// The names that `mask` goes by, with the source of each group. Letter case does not count, `*` is any text, and a `_`
// also stands for `-`, for `.` or, unless it comes first, for nothing. docs/mask.md has the same lists.

/** These are masked in URLs, and in any of the spellings of spellings.ts. */
export const NAMES_ANYWHERE: readonly (readonly string[])[] = [
  // OAuth 2.0: RFC 6749, 7523, 7636 and 8628, and OpenID Connect. OAuth 1.0: RFC 5849.
  [
    '*token',
    '*secret',
    'id_token_hint',
    'client_assertion',
    'code_verifier',
    'device_code',
    'oauth_signature',
    'oauth_verifier',
  ],
  // The login forms of Rails and Django, and the connection strings of ODBC.
  ['*password', '*passwd', '*passphrase', 'pwd', 'password_confirmation', 'password1', 'password2'],
  // The variables of Docker's images and of MySQL, npm's settings, and the keys of Rails and WordPress.
  ['*_pass', '*_pwd', '_auth', 'secret_key_base', '*encryption_key', 'auth_key'],
  // The keys of web APIs and of the clouds' accounts. OpenTelemetry's conventions for URLs name AWSAccessKeyId.
  ['*api_key', '*access_key', '*access_key_id', '*secret_key', '*private_key', '*subscription_key', 'account_key'],
  // Signed URLs: Amazon S3, Google Cloud Storage, Azure Storage, Alibaba Cloud OSS and Tencent Cloud COS.
  [
    'x_amz_signature',
    'x_amz_credential',
    'x_goog_signature',
    'x_goog_credential',
    'shared_access_signature',
    'x_oss_signature',
    'x_oss_credential',
    'q_signature',
  ],
  // The headers of HTTP: RFC 9110 and 6265, also as CGI and nginx name them.
  ['authorization', 'proxy_authorization', 'cookie', 'set_cookie', '*_authorization', '*_cookie'],
  // The sessions of Java, ASP.NET, Django, PHP and Express; RFC 7519; the bindings of SAML 2.0.
  ['*session_id', 'phpsessid', 'connect.sid', 'jwt', 'samlresponse', 'samlart'],
];

/** Those among them that are a password's. */
export const PASSWORDS = ['*password*', '*passwd', '*passphrase', '*pwd', '*pass'];

/** Elsewhere these are ordinary words. */
export const NAMES_IN_URLS: readonly (readonly string[])[] = [
  // Google's API keys, OAuth's grants, and the signatures that OpenTelemetry's conventions for URLs name.
  ['key', 'code', 'assertion', 'sig', 'signature', 'hmac'],
  // Login links, and the tickets of CAS.
  ['sid', 'session', 'auth', 'pass', 'ticket', 'otp'],
];

export function spellingsOf(names: readonly (readonly string[])[]): string[] {
  const joints = (name: string): string[] => (/^\*?_/.test(name) ? ['_', '-', '.'] : ['_', '-', '.', '']);
  return names.flat().flatMap((name) => [...new Set(joints(name).map((joint) => name.replaceAll('_', joint)))]);
}
