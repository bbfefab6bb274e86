//! Answers the editor from an analysis of its text. The page counts offsets in UTF-16 units.

use std::ops::Range;
use std::path::Path;

use jzon::{JsonValue, object};
use qwc::{
    Analysis, Analyzer, Error, Finding, Fix, Home, Host, Severity, SourceFile, Symbol, SymbolKind, Token,
    TokenKind,
};

use crate::{canvas, session};

const FILE: &str = "main";

struct Sources(String);

impl Host for Sources {
    fn source(&mut self, path: &Path) -> Option<Vec<u8>> {
        match path.to_str()? {
            FILE => Some(self.0.clone().into()),
            canvas::LIBRARY_NAME => Some([canvas::STAND_INS, canvas::LIBRARY].concat().into()),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Language {
    /// The dialect and the text that were analysed last.
    subject: [Option<String>; 2],
    analysis: Analysis,
    /// For each byte of that text and for its end, the UTF-16 units before it.
    units: Vec<usize>,
}

fn class_of(analysis: &Analysis, token: &Token) -> Option<&'static str> {
    let symbol: Option<&Symbol> = token.kind.symbol().map(|symbol| &analysis.symbols[symbol]);
    Some(match (token.kind, symbol) {
        (TokenKind::Number, _) => "number",
        (TokenKind::Text, _) => "text",
        (TokenKind::Comment, _) => "comment",
        (TokenKind::Syntax, _) => "keyword",
        (_, Some(symbol)) if symbol.kind == SymbolKind::Local => "local",
        (TokenKind::Definition(_), _) => "definition",
        (_, Some(symbol))
            if symbol.is_defining || symbol.is_control || symbol.is_immediate || symbol.is_parsing =>
        {
            "keyword"
        }
        (_, Some(Symbol { home: Home::File { .. }, .. })) => "own",
        _ => return None,
    })
}

impl Language {
    fn range(&self, range: &Range<usize>) -> Vec<usize> {
        vec![self.units[range.start], self.units[range.end]]
    }

    fn update(&mut self, request: &JsonValue) -> Result<(), Error> {
        let subject: [Option<String>; 2] =
            ["dialect", "text"].map(|field| request[field].as_str().map(String::from));
        if subject != self.subject {
            let text: &str = request["text"].as_str().unwrap_or_default();
            self.analysis =
                Analyzer::new(session::builder(request)?.host(Sources(text.into()))).analyze(FILE)?;
            (self.subject, self.units) = (subject, Vec::new());
            let mut count: usize = text.starts_with('\u{FEFF}').into();
            for character in self.analysis.files.iter().take(1).flat_map(|file| file.text.chars()) {
                self.units.extend(std::iter::repeat_n(count, character.len_utf8()));
                count += character.len_utf16();
            }
            self.units.push(count);
        }
        Ok(())
    }

    fn finding(&self, finding: &Finding) -> JsonValue {
        let report = &finding.diagnostic;
        let lines: Vec<&str> = [report.message()].into_iter().chain(report.hint()).collect();
        let fix = |fix: &Fix| object! { "title": fix.title.as_str(), "range": self.range(&fix.edit.range), "text": fix.edit.text.as_str() };
        object! {
            "range": self.range(&finding.span.range),
            "isError": report.severity() == Severity::Error,
            "message": lines.join("\n"),
            "fixes": finding.fixes.iter().map(fix).collect::<Vec<JsonValue>>(),
        }
    }

    pub fn answer(&mut self, action: &str, request: &JsonValue) -> Result<JsonValue, Error> {
        self.update(request)?;
        let (analysis, units) = (&self.analysis, request["offset"].as_u64().unwrap_or(0) as usize);
        let Some(file): Option<&SourceFile> = analysis.files.first() else { return Ok(JsonValue::Null) };
        let offset: usize = self.units.partition_point(|&count| count < units).min(file.text.len());
        let describe = |symbol: &Symbol| object! { "name": symbol.name.as_str(), "effect": symbol.effect.as_str(), "description": symbol.description.as_str(), "home": analysis.whence(symbol) };
        Ok(match action {
            "hover" => {
                let found = file
                    .token_at(offset)
                    .and_then(|token| Some((token, &analysis.symbols[token.kind.symbol()?])));
                found.map(|(token, symbol)| object! { "range": self.range(&token.range), "word": describe(symbol) }).into()
            }
            "complete" if file.token_at(offset).is_some_and(|token| token.kind == TokenKind::Comment) => {
                JsonValue::Null
            }
            "complete" => {
                analysis.symbols_at(0, offset).into_iter().map(describe).collect::<Vec<JsonValue>>().into()
            }
            _ => {
                let colour = |token: &Token| {
                    Some(object! { "range": self.range(&token.range), "name": class_of(analysis, token)? })
                };
                object! {
                    "findings": analysis.findings.iter().filter(|it| it.span.file == 0).map(|it| self.finding(it)).collect::<Vec<JsonValue>>(),
                    "colours": file.tokens.iter().filter_map(colour).collect::<Vec<JsonValue>>(),
                }
            }
        })
    }
}
