import { expect, test } from "vitest";
import { readTlvs } from "./proxy-tlvs.ts";

const hex = (text) => Buffer.from(text).toString("hex");
const tlv = (type, value) => `${type}${(value.length / 2).toString(16).padStart(4, "0")}${value}`;
const version = { type: 0x21, name: "ssl_version", value: "TLSv1.3", value_base64: btoa("TLSv1.3") };
const ssl = {
  tls: true,
  certificate_in_connection: false,
  certificate_in_session: true,
  verify: 10,
  tlvs: [version],
};

test.each([
  ["02", hex("a.example"), "authority", "a.example"],
  ["03", "00000102", "crc32c", 258],
  ["05", "ff00", "unique_id", undefined],
  ["20", `050000000a${tlv("21", hex("TLSv1.3"))}`, "ssl", ssl],
  ["20", "0100", "ssl", undefined],
  ["20", "010000000021ffff", "ssl", undefined],
  ["ea", `01${hex("vpce-1")}`, "aws_vpce_id", "vpce-1"],
  ["ee", "0102010000", "azure_link_id", 258],
  ["e0", "ffffffffffffffff", "gcp_psc_connection_id", "18446744073709551615"],
  ["e0", hex("own"), undefined, undefined],
  ["77", "", undefined, undefined],
])("type %s with %s is %s", (type, bytes, name, value) => {
  const value_base64 = Buffer.from(bytes, "hex").toString("base64");
  expect(readTlvs(Buffer.from(tlv(type, bytes), "hex"))).toEqual([
    { type: Number(`0x${type}`), name, value, value_base64 },
  ]);
});

test("a field that runs past the end gives its offset", () => {
  expect(readTlvs(Buffer.from(`${tlv("04", "")}0100`, "hex"))).toBe(3);
});
