"""Every colour of the pages and figures. The page's style and script get them from here."""

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
BLUE, SKY, GREEN, YELLOW = "#0072b2", "#56b4e9", "#009e73", "#f0e442"
ORANGE, RED, PINK, BLACK = "#e69f00", "#d55e00", "#cc79a7", "#000000"
PURPLE, OLIVE = "#6a3d9a", "#b5a800"  # two more, since yellow is too pale for a line
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, PURPLE, OLIVE)

INK, MUTED, GREY = "#1c2128", "#57606a", "#8c959f"
ASLEEP, SHADE, WHITE = "#d0d5db", "#eaeef2", "#ffffff"
PALE_BLUE, HALO = "#a6cee3", "#f3c4df"

ROLE_COLOURS = {
    "type 1": SKY,
    "type 2": GREEN,
    "type 3": ORANGE,
    "low": GREY,
    "hub": RED,
    "device": BLUE,
    "died": BLACK,
    "jammer": PURPLE,
}

# As `var(--ink)` in the style, and `colours.ink` in the script.
PAGE_COLOURS = {
    "ink": INK,
    "muted": MUTED,
    "grey": GREY,
    "asleep": ASLEEP,
    "shade": SHADE,
    "halo": HALO,
    "worst": BLUE,
    "mean": PALE_BLUE,
    "chosen": PINK,
    "correct": GREEN,
    "wrong": RED,
    "latest": YELLOW,
}
