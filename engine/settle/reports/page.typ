// A page of a report. pdf.py gives the data, in which every text is a string and never markup.
#let data = json(bytes(sys.inputs.data))
#let (ink, soft, rule, wash) = (rgb("#1c2530"), rgb("#5b6675"), rgb("#dde2e8"), rgb("#f5f7f9"))
#let warning = rgb("#6f5000")
#let tone(sign) = (rgb("#ad3f16"), ink, rgb("#0f6e56")).at(sign + 1)
#let small(body) = text(8.5pt, fill: soft, body)
#let caption(body) = text(7.5pt, fill: soft, weight: "bold", tracking: 0.06em, upper(body))
// A long path or code may break after its punctuation, where it would otherwise overrun its cell.
#let loose(body) = body.replace(regex("\S{22,}"), word => word.text.replace(regex("[/_.]"), mark => mark.text + "\u{200b}"))

#set document(title: data.title, date: none)
#set text(10pt, font: "Libertinus Serif", fill: ink, lang: data.language, number-width: "tabular")
#set par(spacing: 0.8em, leading: 0.5em)
#set page(
  paper: "a4",
  margin: (x: 16mm, top: 19mm, bottom: 18mm),
  header: align(right, text(8.5pt, fill: warning, weight: "bold", tracking: 0.06em, data.stamp)),
  footer: context small(grid(columns: (1fr, auto), data.title, counter(page).display("1 / 1", both: true))),
)
#show heading: it => block(above: 1.7em, below: 0.7em, sticky: true, text(12.5pt, it.body))

#let card(it, across: 1) = block(width: 100%, inset: 8pt, radius: 3pt, breakable: false, spacing: 6pt,
  ..if it.rankings == () { (fill: wash) } else { (stroke: 0.5pt + rule) }, {
  set par(spacing: 0.6em)
  par(caption(it.title))
  par(text(12pt, weight: "bold", it.figure))
  if it.note != "" { par(small(it.note)) }
  set text(9pt)
  if it.rankings != () {
    grid(columns: (1fr,) * across, column-gutter: 16pt, row-gutter: 8pt, ..it.rankings.map(each => table(
      columns: (1fr, auto), align: (left, right), inset: (x: 0pt, y: 3pt), column-gutter: 5pt, stroke: none,
      table.cell(colspan: 2, text(fill: tone(each.sign), weight: "bold", each.heading)),
      table.hline(stroke: 0.5pt + tone(each.sign)),
      ..each.rows.map(((name, figure)) => (name, text(fill: tone(each.sign), figure))).flatten(),
    )))
  }
})

#let tabled(it) = {
  set text(if it.columns.len() > 7 { 7.5pt } else { 8.5pt })
  // A row stays on one page, unless it could be too long for any.
  let cells(row) = {
    let breakable = row.any(((shown, _)) => shown.len() > 600)
    row.map(((shown, sign)) => table.cell(breakable: breakable, text(fill: tone(sign), loose(shown))))
  }
  let has-prose = it.columns.any(column => column.share > 0)
  let width(column) = if column.share > 0 { column.share * 1fr } else {
    let room = calc.max(..column.widest.map(each => measure(strong(each)).width)) + 10pt
    if not has-prose { room / 1pt * 1fr } else if it.columns.len() < 7 { room + 14pt } else { room }
  }
  context table(
    columns: it.columns.map(width),
    align: (x, y) => if it.columns.at(x).numeric { right } else { left },
    inset: (x: 4pt, y: 3.5pt),
    stroke: (x: none, y: 0.4pt + rule),
    ..if it.columns.any(column => column.heading != "") {
      (table.header(..it.columns.map(column => table.cell(
        stroke: (top: none, bottom: 0.5pt + soft),
        align(bottom, text(fill: soft, weight: "bold", column.heading)),
      ))),)
    },
    ..it.rows.map(cells).flatten(),
    ..it.sums.map(((shown, sign)) => table.cell(
      stroke: (top: 0.5pt + soft, bottom: none), strong(text(fill: tone(sign), shown)),
    )),
  )
}

#if data.marks != () {
  block(width: 100%, fill: rgb("#fff6dd"), stroke: (left: 2.5pt + rgb("#d19a00")), inset: 7pt, below: 12pt, {
    set text(9pt)
    for (mark, sentence) in data.marks { par(text(fill: warning, weight: "bold", upper(mark)) + h(0.6em) + sentence) }
  })
}
#par(text(18pt, weight: "bold", data.title))
#block(above: 9pt, small(data.subtitle))
#if data.lead != "" { block(spacing: 12pt, text(11pt, data.lead)) }
#if data.points != () { block(below: 12pt, par(caption(data.why)) + list(..data.points)) }
#for section in data.sections.filter(it => it.front) {
  block(below: 12pt, block(sticky: true, below: 0.8em, caption(section.title)) + text(9pt, list(..section.points)))
}
#let side-by-side(cards) = if cards != () {
  block(spacing: 6pt, grid(columns: (1fr,) * calc.min(cards.len(), 3), gutter: 6pt, ..cards.map(card)))
}
#let full = data.cards.filter(it => it.rankings != ())
#if full.len() > 1 and full.all(it => it.rankings.len() == 1) { side-by-side(full) } else { full.map(card.with(across: 2)).join() }
#side-by-side(data.cards.filter(it => it.rankings == ()))

#for section in data.sections.filter(it => not it.front) {
  if section.title != "" { heading(section.title) }
  if section.note != "" { block(sticky: section.grid != none or section.chart != "", small(section.note)) }
  if section.points != () { list(..section.points) }
  if section.chart != "" { image(bytes(section.chart), format: "svg", width: 100%) }
  if section.grid != none { block(breakable: section.grid.rows.len() > 12 or section.grid.columns.any(it => it.share > 8), tabled(section.grid)) }
}
#v(1em)
#for note in data.footnotes { par(small(note)) }
#if data.signatories != () {
  let (title, ..blanks) = data.signing
  block(breakable: false, above: 1.7em, heading(title) + table(
    columns: (auto, 3fr, 3fr, 2fr), align: bottom, column-gutter: 10pt, inset: (x: 0pt, y: 3pt), stroke: none,
    ..data.signatories.map(role => (
      strong(role), ..blanks.map(_ => table.cell(stroke: (bottom: 0.5pt + ink), box(height: 26pt))),
      [], ..blanks.map(small),
    )).flatten(),
  ))
}
