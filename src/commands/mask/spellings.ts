// The ways in which programs write a secret after its name. The first that fits is taken, and `name=value` comes after all of
// them. The signs of a pattern are in assembly/secrets/patterns.ts. docs/mask.md has the same examples.
import { SecretValue } from '../../../assembly/secrets/contract.js';
import { PASSWORDS } from './secret-names.js';

export interface SecretSpelling {
  /** `S` is what is masked. */
  examples: readonly string[];
  /** What stands before the name and after it. Any of the one goes with any of the other. */
  before?: readonly string[];
  after: readonly string[];
  value: SecretValue;
  /** Patterns of the names for which alone it holds, and for which it does not. */
  only?: readonly string[];
  not?: readonly string[];
}

/** The name of a variable in Kubernetes, whose value is on the next line. */
const OF_KUBERNETES = { before: ['name: ', "name: '"], after: ['_\n_value: ', "'_\n_value: "] };

export const SPELLINGS: readonly SecretSpelling[] = [
  // The first masks nothing, and the second writes quotes, so neither has such an example.
  { examples: [], after: ['"~:~', ': ', "': "], value: SecretValue.VERSION, not: PASSWORDS },
  { examples: [], after: ['"~:~'], value: SecretValue.NUMBER, only: [...PASSWORDS, '*secret'] },
  { examples: ['"token": "S"', '"token": ["S", "S"]'], after: ['"~:~'], value: SecretValue.STRINGS },
  {
    examples: ['"name": "token", "value": "S"'],
    before: ['"name"~:~"'],
    after: ['"~,~"value"~:~'],
    value: SecretValue.STRINGS,
  },
  {
    examples: ["token: 'S'", "'token': b'S'", 'token = "S"', "token => 'S'", '\'token\' => "S"', "token: ['S', 'S']"],
    after: [':_', "'_:_", '_=>_', "'_=>_", ' =_', '= ', "'_=_"],
    value: SecretValue.STRINGS,
  },
  {
    examples: ['Authorization: Bearer S', 'Authorization=Basic S', 'Authorization: Digest S'],
    after: [':_', '='],
    value: SecretValue.CREDENTIALS,
    only: ['*authorization'],
  },
  { examples: ['Set-Cookie: a=S; Path=/'], after: [':_'], value: SecretValue.FIRST_COOKIE, only: ['*set*cookie'] },
  { examples: ['Cookie: a=S; b=S'], after: [':_'], value: SecretValue.COOKIES, only: ['*cookie'] },
  {
    examples: ['cookie=S; b=S'],
    after: ['='],
    value: SecretValue.COOKIES_AS_PAIR,
    only: ['*cookie'],
    not: ['*set*cookie'],
  },
  { examples: ['token: |\n  S\n  S'], before: ['^'], after: [': '], value: SecretValue.BLOCK_LINES },
  { examples: [], before: ['^'], after: [': ', ' = ', '= '], value: SecretValue.WORDS },
  { examples: [], before: ['^['], after: ['] => '], value: SecretValue.WORDS },
  { examples: ['X-Api-Key: S'], after: [':_'], value: SecretValue.WORD, only: ['x-*'] },
  { examples: ['token: S', 'token = S'], before: ['^'], after: [': ', ' = ', '= '], value: SecretValue.LAST_WORD },
  { examples: ['[token] => S'], before: ['^['], after: ['] => '], value: SecretValue.LAST_WORD },
  { examples: ['using token: S now'], after: [': '], value: SecretValue.RANDOM_WORD, not: ['*sess*id', '*.sid'] },
  { examples: ['- name: TOKEN\n  value: "S"'], ...OF_KUBERNETES, value: SecretValue.STRING },
  { examples: [], ...OF_KUBERNETES, value: SecretValue.BLOCK_LINES },
  { examples: [], ...OF_KUBERNETES, value: SecretValue.WORDS },
  { examples: ['- name: TOKEN\n  value: S'], ...OF_KUBERNETES, value: SecretValue.LAST_WORD },
  { examples: ['--token S', "--token 'S'", '-token S'], after: [' '], value: SecretValue.ARGUMENT, only: ['-*'] },
  { examples: ['["--token", "S"]'], after: ["'_,_"], value: SecretValue.QUOTED_ARGUMENT, only: ['-*'] },
  {
    examples: ["('token', 'S')", '["token", "S"]'],
    before: ["(_'", "[_'", "(b'", "^'"],
    after: ["'_,~"],
    value: SecretValue.SECOND_OF_TWO,
  },
  { examples: ["PASSWORD 'S'"], after: [' '], value: SecretValue.SQL_STRING, only: ['password'] },
  { examples: ['login ann password S', 'password S'], after: [' '], value: SecretValue.NETRC_WORD, only: ['password'] },
  {
    examples: ['<key>token</key><string>S</string>'],
    before: ['<key>'],
    after: ['</key>~<string>'],
    value: SecretValue.TEXT_UP_TO_TAG,
  },
  { examples: ['<token>S</token>'], before: ['<', ':'], after: ['*>'], value: SecretValue.ELEMENT },
  {
    examples: ['key="token" value="S"', 'name="token" value="S"'],
    before: ["key='", "name='"],
    after: ["' value="],
    value: SecretValue.STRING,
  },
  { examples: ['<entry key="token">S</entry>'], before: ["key='"], after: ["'>"], value: SecretValue.TEXT_UP_TO_TAG },
  { examples: [';Pwd={S}'], before: [';'], after: ['={'], value: SecretValue.BRACED },
  { examples: [';Pwd=S;'], before: [';_'], after: ['='], value: SecretValue.UP_TO_SEMICOLON },
  { examples: ['TOKEN=S', 'export TOKEN=S'], before: ['^', '^export '], after: ['='], value: SecretValue.SETTING },
  { examples: ['"TOKEN=S"'], after: ['='], value: SecretValue.QUOTED_SETTING },
  { examples: ['password=S'], before: ['^'], after: ['='], value: SecretValue.PASSPHRASE, only: PASSWORDS },
  { examples: ['token=S'], before: ['^'], after: ['='], value: SecretValue.PROPERTY },
];
