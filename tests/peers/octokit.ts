// Calls GitHub's API with GitHub's own SDK. The argument is the base URL, and the results go to stdout as JSON.
import { retry } from "@octokit/plugin-retry";
import { Octokit } from "@octokit/rest";

const baseUrl = process.argv[2];
if (!baseUrl?.startsWith("http://127.0.0.1:")) throw new Error("expected a URL on loopback");
const octokit = new (Octokit.plugin(retry))({
  baseUrl,
  auth: "not-a-token",
  retry: { retryAfterBaseValue: 10 },
});
const repository = { owner: "octocat", repo: "hello" };

const found = await octokit.rest.repos.get(repository);
const created = await octokit.rest.issues.create({ ...repository, title: "A bug", labels: ["bug"] });
const listed = await octokit.rest.pulls.list({ ...repository, state: "open" });
const starred = await octokit.rest.activity.starRepoForAuthenticatedUser(repository);
const html = await octokit.rest.markdown.render({ text: "Hello **world**" });
const wrong = await octokit.rest.issues.list({ per_page: 1.5 }).catch((error: { status: number }) => error);

const results: {
  name: string;
  created: [201, number];
  pull: string | undefined;
  starred: 204;
  html: string;
  wrong: number;
} = {
  name: found.data.full_name,
  created: [created.status, created.data.number],
  pull: listed.data[0]?.head.ref,
  starred: starred.status,
  html: html.data,
  wrong: wrong.status,
};
console.log(JSON.stringify(results));
