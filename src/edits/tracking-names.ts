// The parameters that only ever track, with the product that documents each group. A name that some site needs, such as
// `ref`, `source`, `id`, `cid` or `si`, does not belong here. docs/urls.md has the same list.
export const TRACKING_NAMES: readonly (readonly string[])[] = [
  // Google Analytics, Ads, Campaign Manager and Merchant Center.
  ['utm_*', '_ga', '_gl', 'gclid', 'gclsrc', 'gbraid', 'wbraid', 'gad_source', 'gad_campaignid', 'dclid', 'srsltid'],
  // Facebook and Instagram.
  ['fbclid', 'igshid', 'igsh'],
  // The advertising of Microsoft, Yandex, TikTok, X, LinkedIn, Pinterest, Snapchat and Reddit.
  ['msclkid', 'yclid', 'ysclid', 'ttclid', 'twclid', 'li_fat_id', 'epik', 'sccid', 'rdt_cid'],
  // Mailchimp, HubSpot and Marketo.
  ['mc_cid', 'mc_eid', '_hsenc', '_hsmi', '__hsfp', '__hssc', '__hstc', 'hsctatracking', 'mkt_tok'],
  // Matomo, Adobe Advertising, Omeda and Vero.
  ['mtm_*', 'pk_campaign', 'pk_kwd', 's_kwcid', 'oly_anon_id', 'oly_enc_id', 'vero_conv', 'vero_id'],
  // Matomo, Impact, Yandex's OpenStat, Branch, MailerLite, Wicked Reports and Blueshift.
  ['pk_source', 'pk_medium', 'irclickid', '_openstat', '_branch_match_id', 'ml_subscriber', 'ml_subscriber_hash'],
  ['wickedid', 'rb_clickid', 'bsft_clkid', 'bsft_uid', 'pk_cid', '_branch_referrer'],
  // Salesforce Marketing Cloud.
  ['sfmc_id'],
];

/** Marketo's pages for unsubscribing and for viewing a mail know the reader by it. */
export const NEEDED_TO_UNSUBSCRIBE = 'mkt_tok';
