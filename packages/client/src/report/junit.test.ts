import { expect, test } from "vitest";
import { junitXml } from "./junit.ts";
import { reportText } from "./text.ts";

const issues = [{ in: "body", path: "a<b", code: "invalid_json", count: 2 }];
const report = {
  passed: 1,
  failed: 3,
  unmatched: 1,
  operations: [
    { operation: 'say "\x1b[2J"', method: "POST", path: "/a", passed: 0, failed: 2, issues },
    { operation: "list", method: "GET", path: "/a", passed: 1, failed: 0, issues: [] },
  ],
  never_called: ["x&y"],
};

test("JUnit XML has a case for each operation and each other failure, with its texts escaped", () => {
  expect(junitXml(report).split("\n").slice(2, -3)).toEqual([
    '  <testsuite name="contract" tests="5" failures="3" errors="0" skipped="1">',
    '    <testcase classname="contract" name="say &#34;\\u001b[2J&#34;"><failure message="2 of 2 requests to POST /a failed">2 × body a&#60;b fails with invalid_json</failure></testcase>',
    '    <testcase classname="contract" name="list"></testcase>',
    '    <testcase classname="contract" name="unmatched requests"><failure message="1 request fitted no operation; the server&#39;s log has each 404 and 405"></failure></testcase>',
    '    <testcase classname="contract" name="removed operations"><failure message="1 request failed before the contract changed"></failure></testcase>',
    '    <testcase classname="contract" name="x&#38;y"><skipped message="never called"/></testcase>',
  ]);
});

test("the text has no control character of the report's", () => {
  expect(reportText(report, false)).toContain('✗ say "\\u001b[2J": 2 of 2 requests failed');
  expect(reportText(report, false)).not.toContain("\x1b");
});
