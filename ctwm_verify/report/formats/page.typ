// Sets a report from the JSON form of its blocks. A string in the data is only ever shown.
#let (report, colours) = json(bytes(sys.inputs.data))
#let (grey, rule, tint, blue) = ("#59636e", "#d1d9e0", "#f4f6f8", "#0b5394").map(rgb)

#set document(title: report.title, date: none)
#set page(paper: "a4", margin: (x: 20mm, top: 18mm, bottom: 20mm), numbering: "1")
#set text(font: ("Libertinus Serif", "New Computer Modern Math"), size: 10pt, lang: "en")
#set par(leading: 0.55em, spacing: 0.8em)
#show raw: set text(size: 0.95em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.7em)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.7em)

// Unicode's subscripts are too small to tell apart in this font.
#let lowered = "₀₁₂₃₄₅₆₇₈₉ₕᵢⱼₖₗₘₙₚᵣ".clusters().zip("0123456789hijklmnpr".clusters()).to-dict()
#show regex("[" + lowered.keys().join() + "]"): it => sub(typographic: false, size: 0.75em, baseline: 0.2em, lowered.at(it.text))

#let formula(atoms) = atoms.map(atom => {
  let base = if atom.role == "word" { math.op(atom.symbol) }
    else if atom.role == "number" { atom.symbol }
    else if atom.symbol == "ẋ" { math.accent(symbol("x"), math.dot) }
    else if atom.symbol in ("|", "‖", "/", "′") { math.class("normal", symbol(atom.symbol)) }
    else { [#symbol(atom.symbol)] }
  if atom.below + atom.above == () { [#base] } else {
    math.attach([#base], br: formula(atom.below), tr: formula(atom.above))
  }
}).join()

#let badge(verdict) = {
  let (fill, edge, ink) = colours.at(verdict).map(rgb)
  let name = text(size: 8pt, weight: "bold", fill: ink, verdict.replace("-", " "))
  box(fill: fill, stroke: 0.5pt + edge, radius: 2pt, inset: (x: 3pt), outset: (y: 2.2pt), name)
}

// A word too long for a line may break anywhere, but "Lemma 3" stays on one line.
#let words(source) = (
  source
    .replace(regex("\S{60,}"), long => long.text.clusters().join("\u{200b}"))
    .replace(regex("\\b([A-Z][a-z]+) (\d)"), name => name.captures.join("\u{a0}"))
)

#let inline(parts) = for part in parts {
  if type(part) == str { [#words(part.replace(regex("\s+"), " "))] }
  else if part.kind == "Math" { math.equation([#formula(part.atoms)]) }
  else if part.kind == "Code" { raw(part.source) }
  else if part.kind == "Badge" { badge(part.verdict) }
  else if part.kind == "Strong" { strong(inline(part.text)) }
  else if part.kind == "Link" { link(label(part.anchor), text(fill: blue, inline(part.text))) }
  else if part.kind == "File" { box(raw(part.path)) }
}

#let drawn(picture, scale) = image(
  bytes(picture.svg), format: "svg", alt: picture.caption,
  width: calc.min(scale * picture.points, 480) * 1pt,
)
#let small(body) = text(size: 8.8pt, fill: grey, body)
#let shaded = block.with(width: 100%, fill: tint, inset: (x: 7pt, y: 6pt))

#let blocks(content, level) = for it in content {
  if it.kind == "Section" {
    [#heading(level: level, inline(it.title))#label(it.anchor)]
    blocks(it.blocks, level + 1)
  } else if it.kind == "Card" {
    let edge = rgb(colours.at(it.verdict).at(1))
    let is-long = it.blocks.any(part => part.kind in ("Exhibit", "Picture")) or repr(it).len() > 20000
    block(
      width: 100%, stroke: (left: 1.5pt + edge), inset: (left: 8pt, y: 2pt), spacing: 1em,
      breakable: is-long,
      {
        set par(spacing: 0.65em)
        [#block(sticky: true, inline(it.heading))#label(it.anchor)]
        // A claim's words stay with the start of its evidence.
        let kept = calc.min(int(is-long), it.blocks.len())
        if kept > 0 { block(sticky: true, blocks(it.blocks.slice(0, kept), level + 1)) }
        blocks(it.blocks.slice(kept), level + 1)
      },
    )
  } else if it.kind == "Paragraph" {
    let body = inline(it.text)
    if it.style == "boxed" { shaded(stroke: 0.5pt + rule, radius: 3pt, breakable: false, body) }
    else if it.style == "small" { par(leading: 0.45em, small(body)) }
    else if it.style == "lead" { block(sticky: true, par(body)) }
    else { par(body) }
  } else if it.kind == "Items" {
    let items = it.items.map(lines => lines.map(inline).join(linebreak()))
    let gap = if it.items.any(lines => lines.len() > 1) { 0.95em } else { 0.65em }
    block(below: 1.2em, if it.start == none { list(spacing: gap, ..items) }
      else { enum(start: it.start, spacing: gap, ..items) })
  } else if it.kind == "Table" {
    set text(size: 9.3pt)
    set table.cell(breakable: false)
    table(
      columns: if it.head.len() == 2 { (27%, 1fr) } else { (1fr,) + (auto,) * (it.head.len() - 1) },
      stroke: (x, y) => (bottom: 0.4pt + rule), inset: (left: 0pt, right: 8pt, y: 3.5pt),
      table.header(..it.head.map(strong)),
      ..it.rows.map(row => row.map(inline)).join(),
    )
  } else if it.kind == "Working" {
    set text(size: 9.3pt)
    shaded(breakable: it.lines.len() > 12, for (depth, line) in it.lines {
      block(spacing: 0.55em, inset: (left: depth * 1.3em), par(hanging-indent: 0.6em, words(line)))
    })
  } else if it.kind == "Command" {
    shaded(raw(it.source))
  } else if it.kind == "Picture" {
    block(breakable: false, width: 100%, spacing: 1.2em, {
      align(center, drawn(it, 0.8))
      small(it.caption)
    })
  } else if it.kind == "Exhibit" {
    let matrix = math.equation(math.mat(delim: "[", column-gap: 0.9em, ..it.matrix.map(row => row.map(entry => [#entry]))))
    let values = stack(spacing: 0.7em, [W = #math.equation(math.display(matrix))], ..it.values.map(value => [#value]))
    let cells = (values, ..it.pictures.map(picture => drawn(picture, 0.85)))
    block(breakable: false, sticky: true, above: 1em, grid(columns: cells.len(), column-gutter: 1.8em, align: horizon, ..cells))
  }
}

#small(report.kicker)
#block(above: 0.8em, text(size: 16pt, weight: "bold", words(report.title)))
#text(fill: grey, words(report.byline))

#blocks(report.opening + report.body, 1)
#if report.appendix != () { pagebreak(weak: true) }
#blocks(report.appendix, 1)
