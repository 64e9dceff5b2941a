// The script of the 401 that a browser gets, at any address.
import { render } from "preact";
import { TokenForm, WRONG_TOKEN } from "./token-form.tsx";

const TOKEN_PARAMETER = "wirebin_token=";
// Split by hand, since `URLSearchParams` would encode the other parameters anew.
const parameters = location.search.slice(1).split("&").filter(Boolean);
const others = parameters.filter((parameter) => !parameter.startsWith(TOKEN_PARAMETER));

function openWith(token: string): void {
  const url = new URL(location.href);
  url.search = [...others, TOKEN_PARAMETER + encodeURIComponent(token)].join("&");
  location.replace(url);
}

render(
  <TokenForm problem={others.length < parameters.length ? WRONG_TOKEN : undefined} onToken={openWith} />,
  document.body.appendChild(document.createElement("div")),
);
