//! Russian working days.

use chrono::{Datelike, Days, NaiveDate, Weekday};

use crate::config::Calendar;

/// Labour Code, article 112, besides 1 to 8 January.
const HOLIDAYS: [MonthDay; 6] = [(2, 23), (3, 8), (5, 1), (5, 9), (6, 12), (11, 4)];

/// The days off that the government has moved by its yearly decree: the year, from which day, and to which.
const MOVED: [(i32, MonthDay, MonthDay); 10] = [
    (2025, (1, 4), (5, 2)),
    (2025, (1, 5), (12, 31)),
    (2025, (2, 23), (5, 8)),
    (2025, (3, 8), (6, 13)),
    (2025, (11, 1), (11, 3)),
    (2026, (1, 3), (1, 9)),
    (2026, (1, 4), (12, 31)),
    (2027, (1, 2), (11, 5)),
    (2027, (1, 3), (12, 31)),
    (2027, (2, 20), (2, 22)),
];

type MonthDay = (u32, u32);

impl Calendar {
    /// The last day of a term of some working days that starts the day after `from` (Tax Code, article 6.1).
    pub fn term_end(&self, from: NaiveDate, days: usize) -> Option<NaiveDate> {
        from.iter_days().skip(1).filter(|&day| self.is_working(day)).nth(days.checked_sub(1)?)
    }

    fn is_working(&self, day: NaiveDate) -> bool {
        self.workdays.contains(&day) || !(is_day_off(day) || self.holidays.contains(&day))
    }
}

fn is_day_off(day: NaiveDate) -> bool {
    let month_day = |day: NaiveDate| (day.month(), day.day());
    let is_holiday = |day: NaiveDate| HOLIDAYS.contains(&month_day(day));
    let is_moved_away =
        |day: NaiveDate| MOVED.iter().any(|&(year, from, _)| year == day.year() && from == month_day(day));
    let is_moved_here = MOVED.iter().any(|&(year, _, to)| year == day.year() && to == month_day(day));
    let is_weekend = matches!(day.weekday(), Weekday::Sat | Weekday::Sun) && !is_moved_away(day);
    // A holiday that falls on a weekend moves the day off to Monday, unless the government moves it elsewhere.
    let mut days_before = [1, 2].into_iter().filter_map(|back| day.checked_sub_days(Days::new(back)));
    let follows_holiday =
        day.weekday() == Weekday::Mon && days_before.any(|day| is_holiday(day) && !is_moved_away(day));
    is_weekend || day.ordinal() <= 8 || is_holiday(day) || follows_holiday || is_moved_here
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(text: &str) -> NaiveDate {
        text.parse().unwrap()
    }

    #[test]
    fn a_term_skips_weekends_and_holidays() {
        let terms = [
            ("2026-10-05", "2026-10-07"), // Monday
            ("2026-10-08", "2026-10-12"), // Thursday, over a weekend
            ("2026-11-02", "2026-11-05"), // over 4 November
            ("2026-03-05", "2026-03-10"), // 8 March is a Sunday, so the 9th is off
            ("2025-12-30", "2026-01-13"), // 31 December and 9 January are off by decree
            ("2026-12-29", "2027-01-11"), // so is the next 31 December
            ("2027-02-18", "2027-02-20"), // a Saturday that is worked
            ("2025-03-06", "2025-03-10"), // the day off for Saturday 8 March went to June
        ];
        for (from, end) in terms {
            assert_eq!(Calendar::default().term_end(date(from), 2), Some(date(end)), "from {from}");
        }
    }

    #[test]
    fn a_term_ends_on_a_working_day_and_two_terms_add_up() {
        let calendar = Calendar::default();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let from = date("2024-01-01") + Days::new(random.u64(..2000));
            let first = random.usize(1..10);
            let second = random.usize(1..10);
            let middle = calendar.term_end(from, first).unwrap();
            assert!(middle > from && middle.ordinal() > 8 && middle.weekday() != Weekday::Sun, "{middle}");
            assert_eq!(calendar.term_end(middle, second), calendar.term_end(from, first + second));
        }
    }

    #[test]
    fn moved_days_change_a_term() {
        let calendar = Calendar { holidays: vec![date("2031-11-03")], workdays: vec![date("2031-11-01")] };
        assert_eq!(calendar.term_end(date("2031-10-30"), 2), Some(date("2031-11-01")));
        assert_eq!(calendar.term_end(date("2031-10-31"), 2), Some(date("2031-11-05")));
    }
}
