export const ROBOTS: string = "User-agent: *\nDisallow: /deny\n";

export const DENIED: string = "robots.txt asks crawlers to stay away from this page.\n";

export const HTML: string = `<!DOCTYPE html>
<html lang="en">
  <head><meta charset="utf-8"><title>A request's journey</title></head>
  <body>
    <h1>A request's journey</h1>
    <div>
      <p>It left the client with seven headers and a plain purpose. The first proxy added two, the
      second folded three into one, and the load balancer, meaning well, tidied its path. When it
      reached the server at last, nobody there could say what it had looked like when it set out.</p>
    </div>
  </body>
</html>
`;

export const UTF8: string = `<h1>Unicode sample</h1>
<pre>
Two bytes:    é ñ ß Ω ж ש ع
Three bytes:  € → ∑ ─ あ 漢 한 ก अ
Four bytes:   𝄞 😀 𐍈
Combining:    e\u0301 a\u030a
</pre>
`;

export const SLIDESHOW: object = {
  slideshow: {
    author: "wirebin",
    date: "undated",
    slides: [
      { title: "What arrived?", type: "all" },
      {
        items: ["Was it <em>right</em>?", "How does my client <em>cope</em>?"],
        title: "Questions",
        type: "all",
      },
    ],
    title: "Sample slides",
  },
};

export const XML: string = `<?xml version="1.0" encoding="us-ascii"?>
<slideshow title="Sample slides" date="undated" author="wirebin">
  <slide type="all"><title>What arrived?</title></slide>
  <slide type="all">
    <title>Questions</title>
    <item>Was it <em>right</em>?</item>
    <item>How does my client <em>cope</em>?</item>
  </slide>
</slideshow>
`;

/** A form that posts to `action`. */
export function formPage(action: string): string {
  return `<!DOCTYPE html>
<html lang="en">
  <head><meta charset="utf-8"><title>Sample form</title></head>
  <body>
    <form method="post" action="${action}">
      <p><label>First name <input name="firstname"></label></p>
      <p><label>Last name <input name="lastname"></label></p>
      <p><label><input type="checkbox" name="extra" value="a"> A</label>
         <label><input type="checkbox" name="extra" value="b"> B</label></p>
      <p><button>Send</button></p>
    </form>
  </body>
</html>
`;
}
