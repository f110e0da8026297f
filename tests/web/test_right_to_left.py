from examwright.render.markup import markup_css, show_markdown

LEFT_EDGES = """words => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), edges = {};
  while (walker.nextNode()) {
    for (const word of words) {
      const at = walker.currentNode.data.indexOf(word), range = new Range();
      if (at < 0) continue;
      range.setStart(walker.currentNode, at);
      range.setEnd(walker.currentNode, at + word.length);
      edges[word] = range.getBoundingClientRect().left;
    }
  }
  return words.map(word => edges[word]);
}"""


def test_a_browser_keeps_each_value_with_its_sign_and_unit(chromium):
    html = show_markdown("עגלה שמסתה 37 kg נוסעת במהירות $v$ = −58 m/s כאן")
    from_the_left = ["כאן", "v", "=", "−", "58", "m/s", "נוסעת", "37", "kg", "עגלה"]
    with chromium.new_context(viewport={"width": 900, "height": 200}) as context:
        page = context.new_page()
        page.set_content(f"<style>{markup_css()}</style><div class=stem>{html}</div>")
        edges = page.evaluate(LEFT_EDGES, from_the_left)
    assert edges == sorted(edges)
    assert edges[-1] > 800
