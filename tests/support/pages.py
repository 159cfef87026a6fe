"""Reading a report in a browser."""

SHOWN = """() => ({
    round: Number(element("now").dataset.round),
    nodes: [...document.querySelectorAll("#overlay [data-kind]")].map((e) => [e.dataset.node, e.dataset.kind]),
    links: [...document.querySelectorAll("#overlay [data-link]")].map((e) => Object.values(e.dataset)),
})"""  # noqa: E501


def now(page):
    return page.evaluate(SHOWN)["round"]


def middle(page, selector):
    """Of the first element, in the window's pixels."""
    box = page.locator(selector).first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def choose(page, name):
    page.fill("#find", name)
    page.press("#find", "Enter")


def doing(page, name):
    """What the panel says of a device in the replay's round."""
    choose(page, name)
    return page.inner_text("#device-now").partition(": ")[2]
