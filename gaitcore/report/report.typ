// The layout of every PDF. `pdf.py` passes the content.
#let report = json(bytes(sys.inputs.report))
#let muted = rgb("#59616c")
#let rule = 0.5pt + rgb("#d5dae0")
#let tones = (good: rgb("#08724f"), alert: rgb("#bf222b"), unsure: rgb("#855a00"), plain: muted)

#set document(title: report.title)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: rgb("#1c2026"), lang: "en")
#set par(leading: 0.55em)
#set block(spacing: 9pt)
#set page(
  paper: "a4",
  margin: (x: 1.8cm, top: 1.5cm, bottom: 1.8cm),
  footer: context text(7pt, fill: muted)[#report.footer #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show heading.where(level: 1): set text(17pt)
#show heading.where(level: 2): it => block(above: 16pt, below: 8pt, sticky: true, text(12pt, it.body))
#show heading.where(level: 3): it => block(above: 12pt, below: 5pt, sticky: true, text(9.5pt, it.body))

#let verdict(section) = {
  let tone = tones.at(section.tone)
  block(width: 100%, inset: 10pt, fill: tone.lighten(93%), stroke: (left: 3pt + tone), breakable: false, {
    if section.label != "" { block(below: 6pt, text(weight: "bold", fill: tone, section.label)) }
    text(11.5pt, weight: "bold", section.headline)
  })
}

#let key-figures(figures) = {
  let columns = if figures.len() <= 4 { figures.len() } else if figures.len() <= 6 { 3 } else { 4 }
  block(breakable: false, grid(columns: (1fr,) * columns, inset: 7pt, stroke: rule, ..figures.map(figure => {
    text(7.5pt, fill: muted, figure.label)
    block(above: 5pt, below: 5pt, {
      text(13pt, weight: "bold", figure.value)
      if figure.flagged { text(7pt, weight: "bold", fill: tones.alert)[ unusual] }
    })
    text(7pt, fill: muted, figure.detail)
  })))
}

#let note(body) = block(width: 100%, inset: 6pt, radius: 3pt, above: 4pt, fill: rgb("#fdf3dc"), text(8pt, body))

#let rows(found) = block(breakable: found.rows.len() > 20, {
  if found.title != "" { heading(level: 3, found.title) }
  set text(7.5pt)
  let facts = found.headings.len() == 0
  let count = if facts { found.rows.at(0).len() } else { found.headings.len() }
  let wordy = range(count).find(at => found.rows.any(row => str(row.at(at)).len() > 45))
  table(
    columns: if facts { (4.6cm,) + (1fr,) * (count - 1) } else {
      range(count).map(at => if at == (if wordy == none { 0 } else { wordy }) { 1fr } else { auto })
    },
    align: (column, _) => if column in found.numbers { right } else { left },
    inset: (x: 4pt, y: 3.5pt),
    stroke: (_, _) => (bottom: rule),
    ..if not facts { (table.header(..found.headings.map(name => text(weight: "bold", fill: muted, name))),) },
    ..found.rows.flatten().map(cell => text(str(cell))),
  )
})

#grid(
  columns: (1fr, auto),
  heading(level: 1, report.title), text(10pt, weight: "bold", fill: tones.good)[Gaitcore],
)
#if report.subtitle != "" { text(10pt, fill: muted, report.subtitle) }
#if report.notice != "" { note(report.notice) }

#for (at, section) in report.sections.enumerate() {
  if section.title != "" { heading(level: 2, section.title) }
  if section.headline != "" { verdict(section) }
  if section.key_figures.len() > 0 { key-figures(section.key_figures) }
  if at == 0 and report.comment != "" {
    block(width: 100%, inset: (left: 9pt, y: 3pt), stroke: (left: 2pt + muted))[*Coach's comment* \ #report.comment]
  }
  for warning in section.warnings { note(warning) }
  for plot in section.plots {
    block(breakable: false, above: 12pt, {
      heading(level: 3, plot.title)
      if plot.caption != "" { block(below: 3pt, text(7.5pt, fill: muted, plot.caption)) }
      image(plot.file, width: 100%, alt: plot.title)
    })
  }
  for paragraph in section.paragraphs { par(paragraph) }
  for found in section.tables.filter(found => found.rows.len() > 0) { rows(found) }
}
