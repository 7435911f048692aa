// Lays out a `Document`. Every string is data, so nothing that a user typed can become markup.

#let doc = json(bytes(sys.inputs.document))
#let charts = json(bytes(sys.inputs.charts)) // the same chart at several heights, tallest first
#let scope-colours = json(bytes(sys.inputs.colours))
#let (ink, muted, rule, paper, brand, highlight) = (
  "#17251f", "#55635c", "#d9ddd6", "#f6f5f0", "#174634", "#ffd23f",
).map(rgb)
#let sans = (sys.inputs.font, "Libertinus Serif", "DejaVu Sans Mono")
#let serif = ("Libertinus Serif", sys.inputs.font, "DejaVu Sans Mono")
#let margin = 17mm

#let small(body) = text(size: 7.3pt, fill: muted, body)
#let code(body, size: 7.6pt) = text(font: ("DejaVu Sans Mono", ..sans), size: size, body)
#let display(size, body) = text(font: serif, weight: "semibold", size: size, body)
#let swatch(scope) = box(width: 6.5pt, height: 6.5pt, radius: 1pt, fill: rgb(scope-colours.at(str(scope))))

#set document(title: doc.name + ": " + doc.title + ", " + doc.period, keywords: (doc.fingerprint,))
#set text(font: sans, size: 8.8pt, fill: ink, lang: "en", region: "GB")
#set par(leading: 0.6em, spacing: 9pt)
#set page(
  paper: sys.inputs.paper,
  margin: (x: margin, top: 19mm, bottom: 19mm),
  header: context if here().page() > 1 {
    small(grid(columns: (1fr, auto), column-gutter: 12pt, doc.name, doc.title + ", " + doc.period))
  },
  footer: context grid(
    columns: (1fr, auto),
    text(fill: muted, code(size: 6.3pt, doc.witness)),
    small(counter(page).display("1 / 1", both: true)),
  ),
)
#show heading.where(level: 1): it => block(above: 20pt, below: 9pt, text(fill: brand, display(14pt, it.body)))
#show heading.where(level: 2): it => block(above: 0pt, below: 8pt, text(fill: brand, display(12pt, it.body)))
// The sans font has no subscript digits of its own.
#show regex("[₂₃₄₆]"): it => sub(typographic: false, size: 0.72em, baseline: 0.16em,
  str(it.text.to-unicode() - 0x2080))
// Its quotation marks and dots are as wide as a Chinese character.
#show regex("[“”‘’·…]"): set text(font: serif)
// A long word with nowhere to break, such as a pasted address, must not run over its neighbours.
#let unjoined(it) = it.text.clusters().map(box).join()
#show regex("[!-~]{65,}"): unjoined

#let noted(cell) = {
  cell.text
  if cell.note != "" { linebreak(); small(cell.note) }
}

// A unit goes under its column's name.
#let column-name(name, is-figure) = small(if is-figure { name.split(", ").join(linebreak()) } else { name })

#let figures(spec, pad: 4.2pt) = {
  let count = spec.head.len()
  let figure-width = if count - spec.words > 3 or count > 5 { 58pt } else { 72pt }
  let cells-of(row) = if row.look == "group" {
    table.header(level: 2, table.cell(colspan: count, fill: paper, align: left, noted(row.cells.first())))
  } else {
    row.cells.enumerate().map(((index, cell)) => table.cell(
      breakable: false,
      fill: if row.look == "total" { paper },
      stroke: if row.look == "total" { (top: 0.7pt + ink) } else { (:) },
      inset: if row.look == "part" and index == 0 { (left: 16.5pt) } else { auto },
      {
        set text(fill: muted) if row.look == "part"
        show regex("[!-~]{25,}"): unjoined
        if index == 0 and row.scope != none { swatch(row.scope); h(5pt) }
        noted(cell)
      },
    ))
  }
  let full-rows = spec.rows.filter(row => row.look != "group")
  let longest(index) = calc.max(0, ..full-rows.map(row => row.cells.at(index).text.len()))
  let width(index) = if index == spec.wide { 1fr } else if index >= spec.words {
    calc.max(figure-width, longest(index) * 4.9pt + 10pt)
  } else if longest(index) > 24 { 0.9fr } else { auto }
  block(breakable: spec.rows.len() > 12, above: 9pt, below: 11pt, table(
    columns: range(count).map(width),
    align: (x, y) => (if x < spec.words { left } else { right }) + (if y == 0 { bottom } else { top }),
    inset: (x: 5pt, y: pad),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.4pt + rule }),
    table.header(..spec.head.enumerate().map(((index, name)) => column-name(name, index >= spec.words))),
    ..spec.rows.map(cells-of).flatten(),
  ))
}

#let terms-of(spec) = block(above: 9pt, below: 11pt, grid(
  columns: if spec.is_code { (auto, 1fr) } else { (72pt, 1fr) },
  column-gutter: 10pt,
  row-gutter: 9pt,
  ..spec.terms.map(((name, said)) => (text(fill: muted, name), if spec.is_code { code(said) } else { said })).flatten(),
))

#let bars-of(spec) = {
  heading(level: 2, spec.title)
  grid(
    columns: (auto, 1fr, auto, auto),
    column-gutter: 8pt,
    row-gutter: 7.5pt,
    align: (left + horizon, left + horizon, right + horizon, right + horizon),
    ..spec.bars.map(bar => (
      bar.label,
      box(width: 100%, fill: paper, radius: 1.5pt, rect(width: bar.percent * 1%, height: 7pt, radius: 1.5pt, fill: brand)),
      bar.figure,
      small(bar.note),
    )).flatten(),
  )
  if spec.note != "" { small(par(spec.note)) }
}

// The first page.

#block(width: 100%, fill: brand, outset: (x: margin, top: 19mm), inset: (bottom: 15pt), below: 13pt, {
  set text(fill: white)
  set par(spacing: 11pt, leading: 0.45em)
  v(-5mm)
  par(text(fill: highlight, size: 8pt, tracking: 0.06em, upper(doc.title)))
  par(display(if doc.name.len() > 70 { 17pt } else { 26pt }, doc.name))
  grid(
    columns: (auto, 1fr), column-gutter: 16pt, align: (left + bottom, right + bottom),
    text(font: serif, size: 15pt, doc.period),
    text(size: 8pt, doc.details.join("  ·  ")),
  )
})

#if doc.notices.len() > 0 {
  block(width: 100%, fill: highlight.lighten(78%), stroke: (left: 2.5pt + highlight), inset: (x: 9pt, y: 7pt),
    below: 11pt, text(size: 8.3pt, doc.notices.join(" ")))
}

#let longest-figure = calc.max(..doc.tiles.map(tile => tile.figure.len()))
// Four tiles leave no room for a unit beside its figure.
#let beside-unit = doc.tiles.len() < 4
#let figure-room = 490 / doc.tiles.len() - if beside-unit { 68 } else { 30 }
#let figure-size = calc.clamp(figure-room / (0.47 * longest-figure), 12, 24) * 1pt
#grid(
  columns: doc.tiles.map(_ => 1fr),
  column-gutter: 8pt,
  fill: paper,
  inset: 11pt,
  ..doc.tiles.map(tile => stack(
    spacing: 8pt,
    text(fill: muted, tile.label),
    {
      text(fill: brand, display(figure-size, tile.figure))
      if beside-unit { h(2pt); " " } else { linebreak() }
      box(tile.unit)
    },
    small(tile.note),
  )),
)

#v(6pt)
#figures(doc.scopes, pad: 4.6pt)

#let trend(chart) = block(breakable: false, above: 0pt, below: 14pt, {
  grid(
    columns: (1fr, auto),
    heading(level: 2, "Trend"),
    small({
      for (scope, name) in doc.legend { swatch(scope); h(3pt); name; h(10pt) }
      box(baseline: -2.5pt, line(length: 12pt, stroke: 1.3pt + ink)); h(3pt); "Total to date"
      if doc.has_budget {
        h(10pt); box(baseline: -2.5pt, line(length: 12pt, stroke: (paint: muted, dash: "dashed"))); h(3pt); "Planned"
      }
    }),
  )
  image(bytes(chart), format: "svg", width: 100%, alt: "Emissions each month by scope, and the total to date")
})

#let panels = block(breakable: false, grid(
  columns: doc.panels.map(_ => 1fr), column-gutter: 22pt, ..doc.panels.map(bars-of),
))

#let contents() = {
  let titles = query(heading.where(level: 1))
  let entry(title) = link(title.location(), small({
    title.body; box(width: 1fr, inset: (x: 3pt), repeat(gap: 2pt)[.]); str(title.location().page())
  }))
  block(width: 100%, above: 14pt, stroke: (top: 0.4pt + rule), inset: (top: 9pt), grid(
    columns: (1fr,) * 3,
    column-gutter: 22pt,
    align: top,
    ..titles.chunks(calc.max(1, calc.ceil(titles.len() / 3))).map(column => {
      stack(spacing: 5.5pt, ..column.map(entry))
    }),
  ))
}

// The chart takes the room that is left, so that the first page is always one page.
#if charts.len() > 0 {
  block(height: 1fr, width: 100%, above: 17pt, layout(room => {
    let height(body) = measure(body, width: room.width).height
    let (fixed, listing) = (height(panels) + 14pt, height(contents()) + 22pt)
    let tallest(beside) = charts.find(chart => height(trend(chart)) + beside <= room.height)
    let roomy = tallest(fixed + listing)
    let has-contents = roomy not in (none, charts.last())
    let chart = if has-contents { roomy } else { tallest(fixed) }
    trend(if chart == none { charts.last() } else { chart })
    panels
    if has-contents { align(bottom, contents()) }
  }))
  pagebreak(weak: true)
}

// The rest.

#let part(spec) = if spec.kind == "table" { figures(spec) } else if spec.kind == "terms" { terms-of(spec) } else {
  set text(size: 7.3pt, fill: muted) if spec.is_small
  par(spec.text)
}

#for section in doc.sections {
  let lines = section.blocks.map(spec => spec.at("rows", default: spec.at("terms", default: (1,))).len()).sum()
  block(breakable: lines > 12, above: 22pt, width: 100%, {
    heading(level: 1, section.title)
    section.blocks.map(part).join()
  })
}
