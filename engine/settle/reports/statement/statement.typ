// A participant's statement. pdf.py gives the data, in which every text is a string, never markup.
#let data = json(bytes(sys.inputs.data))
#let (ink, soft, rule, wash) = (rgb("#1c2530"), rgb("#454f5c"), rgb("#d5dbe2"), rgb("#f3f5f8"))
#let ruled = (x: none, top: none, bottom: 0.4pt + rule)
#let warning = rgb("#7a4b00")
#let caption(body) = text(7.5pt, fill: soft, weight: "bold", tracking: 0.06em, upper(body))
#let brief(body) = if body.clusters().len() > 50 { body.clusters().slice(0, 49).join() + "…" } else { body }
#let name = data.name

#set document(title: data.title + " · " + name, author: data.operator.first(), date: none)
#set text(10pt, font: "Libertinus Serif", fill: ink, lang: data.language, number-width: "tabular", hyphenate: false)
#set par(spacing: 0.7em, leading: 0.5em)
#set page(
  paper: "a4",
  margin: (x: 17mm, top: 20mm, bottom: 20mm),
  header: align(right, text(8.5pt, fill: warning, weight: "bold", tracking: 0.06em,
    upper(data.marks.map(mark => mark.first()).join(" · ", default: "")))),
  footer: context text(8pt, fill: soft, grid(
    columns: (1fr, auto), data.title + " · " + brief(name), counter(page).display("1 / 1", both: true),
  )),
)
// Left in the text, a zero-width space would be copied out with every letter that it follows.
#show: body => if data.has_breaks { show "\u{200b}": h(0.01pt); body } else { body }
#show heading: it => block(above: 1.6em, below: 0.7em, sticky: true, text(if it.level == 1 { 15pt } else { 12pt }, it.body))

#let party(lines) = { strong(lines.first()); for line in lines.slice(1) { linebreak(); line } }
#let alert(body) = block(width: 100%, inset: 7pt, radius: 3pt, fill: rgb("#fdf4dd"), text(9pt, fill: warning, body))
#let cell(it) = if type(it) == str { it } else {
  it.first()
  for remark in it.slice(1) { linebreak(); text(fill: soft, remark) }
}

// Widths come from counts of characters, as measuring every cell would take most of the time.
#let tabled(it, size: 9pt, inset: 4pt) = {
  set text(size)
  set table.cell(breakable: false)
  let cells = it.cells.map(cell)
  if "code" in it.kinds {
    cells = cells.enumerate().map(((place, body)) => {
      let is-code = it.kinds.at(calc.rem(place, it.kinds.len())) == "code"
      if is-code { text(7.5pt, font: "DejaVu Sans Mono", body) } else { body }
    })
  }
  table(
    columns: it.kinds.zip(it.widths).map(((kind, width)) =>
      if kind == "text" { 1fr } else { width * 0.51 * size + 12pt }),
    align: it.kinds.map(kind => if kind == "number" { right } else { left }),
    inset: (x: 4pt, y: inset),
    stroke: ruled,
    table.header(..it.headings.map(each => table.cell(fill: wash, text(0.92em, weight: "bold", each)))),
    ..cells,
    ..it.foot.map(each => table.cell(stroke: (top: 0.6pt + ink, bottom: none), strong(each))),
  )
}

// Where no cell can wrap, rows of one height are set much faster.
#let listed(it, size: 8pt, gutter: 6pt) = {
  let columns = it.kinds.zip(it.widths).map(((kind, width)) =>
    (if kind == "text" { 0.62 } else { 0.51 }) * width * size + 2pt)
  if columns.sum() + (columns.len() - 1) * gutter > 176mm { return tabled(it, size: size, inset: 3pt) }
  set text(size, kerning: false, ligatures: false)
  grid(
    columns: it.kinds.zip(columns).map(((kind, width)) => if kind == "text" { 1fr } else { width }),
    rows: (22pt, 11pt),
    align: it.kinds.map(kind => if kind == "number" { right } else { left }),
    column-gutter: gutter,
    grid.header(..it.headings.map(each => text(0.92em, weight: "bold", each))),
    ..it.cells,
  )
}

#grid(
  columns: (1fr, 1fr), column-gutter: 14mm,
  text(9pt, {
    party(data.operator)
    if data.legal_notes != "" { par(text(7.5pt, fill: soft, data.legal_notes)) }
  }),
  party(data.participant),
)
#v(7mm)
#text(21pt, weight: "bold", data.title)

#text(fill: soft, data.subtitle)
#v(2mm)
#for (mark, why) in data.marks { alert[#strong(mark). #why] }
#if data.cards != () {
  grid(columns: (1fr,) * data.cards.len(), column-gutter: 8pt, ..data.cards.map(card =>
    block(width: 100%, inset: 10pt, radius: 3pt, fill: wash, {
      par(caption(card.title))
      par(text(17pt, weight: "bold", card.figure))
      par(card.note)
    })))
}
#for note in data.notes { block(width: 100%, inset: 10pt, radius: 3pt, fill: wash, strong(note)) }

#for section in data.sections {
  if section.title != "" { heading(level: 2, section.title) }
  block(breakable: section.grid.cells.len() > 24 or section.grid.foot == (), tabled(section.grid))
  if section.note != "" { par(text(9pt, section.note)) }
}

#for it in data.documents {
  pagebreak()
  heading(level: 1, it.title)
  par(text(11pt, it.subject))
  if it.draft != "" { alert(strong(it.draft)) }
  v(2mm)
  grid(columns: (1fr, 1fr), column-gutter: 14mm, ..it.parties.map(((role, lines)) => {
    par(caption(role))
    text(9.5pt, party(lines))
  }))
  v(2mm)
  for (term, value) in it.terms { par[#strong(term): #value] }
  for note in it.notes { par(note) }
  v(1mm)
  tabled(it.vat)
  v(2mm)
  if it.lines != none { listed(it.lines) }
  if it.remark != "" { par(text(9pt, fill: soft, it.remark)) }
}
