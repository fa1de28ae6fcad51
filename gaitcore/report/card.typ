// The athlete's card, on one page that is as wide as A4 and as tall as it needs.
// `workspace/team/card.py` makes the content.
#let report = json(bytes(sys.inputs.report))
#let card = report.sections.first()
#let muted = rgb("#59616c")
#let tone = (good: rgb("#08724f"), alert: rgb("#bf222b"), unsure: rgb("#855a00"), plain: muted).at(card.tone)
#let (percentage, ..changes) = card.key_figures

#set document(title: report.title)
#set text(font: "DejaVu Sans", size: 9.5pt, fill: rgb("#1c2026"), lang: "en")
#set block(spacing: 16pt)
#set page(width: 21cm, height: auto, margin: 1.5cm, fill: white)

#let chip(words, colour) = if words != "" {
  box(inset: (x: 9pt, y: 6pt), radius: 12pt, fill: colour.lighten(90%), text(weight: "bold", fill: colour, words))
}

#text(17pt, weight: "bold", report.title)
#block(above: 9pt, text(fill: muted, report.subtitle))
#if report.notice != "" { text(8pt, fill: muted, report.notice) }

#let drawn(plot) = [
  #text(weight: "bold", plot.title)
  #block(spacing: 5pt, image(plot.file, width: 100%, alt: plot.title))
  #text(8pt, fill: muted, plot.caption)
]

#block(width: 100%, inset: 11pt, radius: 6pt, fill: rgb("#f2f4f6"), text(12pt, weight: "bold", card.headline))
#grid(
  columns: (1fr, 1fr), column-gutter: 20pt, row-gutter: 20pt,
  [
    #text(36pt, weight: "bold", percentage.value)
    #block(above: 10pt, percentage.label)
    #if card.label + percentage.detail != "" { block(above: 9pt)[#chip(card.label, tone) #chip(percentage.detail, muted)] }
    #grid(
      columns: (auto, 1fr, auto), gutter: 8pt, align: horizon,
      ..card.tables.first().rows.zip((rgb("#1f83c9"), rgb("#e07b00"))).map((((name, value, length), colour)) => (
        name, rect(width: float(length) * 1%, height: 14pt, radius: 3pt, fill: colour), strong(value),
      )).flatten(),
    )
    #for each in changes.filter(each => each.detail == "") {
      block(spacing: 7pt, text(8.5pt)[#each.label: #box(strong(each.value))])
    }
    #grid(columns: (1fr, 1fr), gutter: 10pt, ..changes.filter(each => each.detail != "").map(each => [
      #text(8pt, fill: muted, each.label) \ #text(11pt, weight: "bold", each.value) \
      #text(7.5pt, fill: muted, each.detail)
    ]))
  ],
  ..report.sections.map(section => section.plots).flatten().map(drawn),
)
#if report.comment != "" {
  block(width: 100%, inset: 11pt, radius: 6pt, stroke: 0.6pt + rgb("#c5cad1"))[#text(8pt, fill: muted)[From your coach] \ #report.comment]
}
#text(7pt, fill: muted, (..card.paragraphs, report.footer).join("\n"))
