// The ways in which programs write a secret after its name. The first that fits is taken, and `name=value` comes after all of
// them. The signs of a pattern are in assembly/secrets/patterns.ts. docs/mask.md has the same examples.
import { SecretValue } from '../../../assembly/secrets/contract.js';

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

export const SPELLINGS: readonly SecretSpelling[] = [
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
  { examples: ['X-Api-Key: S'], after: [':_'], value: SecretValue.WORD, only: ['x-*'] },
  { examples: ['token: S', 'token = S'], before: ['^'], after: [': ', ' = ', '= '], value: SecretValue.LAST_WORD },
  { examples: ['[token] => S'], before: ['^['], after: ['] => '], value: SecretValue.LAST_WORD },
  { examples: ['using token: S now'], after: [': '], value: SecretValue.RANDOM_WORD, not: ['*sess*id', '*.sid'] },
  {
    examples: ['- name: TOKEN\n  value: "S"'],
    before: ['name: ', "name: '"],
    after: ['_\n_value: ', "'_\n_value: "],
    value: SecretValue.STRING,
  },
  {
    examples: ['- name: TOKEN\n  value: S'],
    before: ['name: ', "name: '"],
    after: ['_\n_value: ', "'_\n_value: "],
    value: SecretValue.LAST_WORD,
  },
  { examples: ['--token S', "--token 'S'", '-token S'], after: [' '], value: SecretValue.ARGUMENT, only: ['-*'] },
  { examples: ['["--token", "S"]'], after: ["'_,_"], value: SecretValue.QUOTED_ARGUMENT, only: ['-*'] },
  { examples: ['<token>S</token>'], before: ['<', ':'], after: ['*>'], value: SecretValue.ELEMENT },
  {
    examples: ['key="token" value="S"', 'name="token" value="S"'],
    before: ["key='", "name='"],
    after: ["' value="],
    value: SecretValue.STRING,
  },
  { examples: ['<entry key="token">S</entry>'], before: ["key='"], after: ["'>"], value: SecretValue.TEXT_UP_TO_TAG },
  { examples: [';Pwd={S}'], before: [';'], after: ['={'], value: SecretValue.BRACED },
  { examples: ['TOKEN=S', 'export TOKEN=S'], before: ['^', '^export '], after: ['='], value: SecretValue.SETTING },
  { examples: ['"TOKEN=S"'], after: ['='], value: SecretValue.QUOTED_SETTING },
  { examples: ['token=S'], before: ['^'], after: ['='], value: SecretValue.PROPERTY },
];
