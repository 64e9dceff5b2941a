// Webhook signatures: verifying them, explaining a mismatch, and signing afresh.

export { checkSignature, type SignatureDeps } from "./check.ts";
export { resign } from "./resign.ts";
export { recognize } from "./schemes.ts";
export { verifyFault } from "./setting.ts";
