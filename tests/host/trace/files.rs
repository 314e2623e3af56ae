//! Pictures, their comparison, and files that are replaced whole.

use crate::common::scratch;
use chips_vga::{
    color::Rgb8,
    frame::{Frame, Pixel},
    testing::{ACCEPT, Animation, FileKind, OutputFile, assert_frame, save_png},
    units::Size,
};
use std::{env, fs, io::Cursor, io::Write, panic::catch_unwind, time::Duration};

/// A black frame of 4x3 with this red level at (2, 1).
fn dot(red: u8) -> Frame {
    let mut frame = Frame::new(Size::new(4, 3));
    frame.pixels_mut()[6] = Pixel::new(Rgb8::new(red, 0, 0));
    frame
}

#[test]
fn frames_are_compared_on_six_bits() {
    assert_eq!(dot(0xA8).difference(&dot(0xAB)), None);
    let found = dot(0xA8).difference(&dot(0xA7)).unwrap();
    assert_eq!(found.to_string(), "1 pixels differ, within x 2..=2 and y 1..=1");
    assert_eq!(found.picture.pixel(2, 1), Some(Rgb8::new(255, 0, 255)));
    assert_eq!(dot(0).difference(&Frame::new(Size::new(3, 4))).unwrap().pixels, 6);
}

#[test]
fn a_failed_assertion_leaves_pictures_and_a_passing_one_removes_them() {
    if env::var_os(ACCEPT).is_some() {
        let mut again = std::process::Command::new(env::current_exe().unwrap());
        again.arg("a_failed_assertion_leaves_pictures").env_remove(ACCEPT);
        return assert!(again.output().unwrap().status.success());
    }
    let path = scratch("assert").join("screen.png");
    let (new, diff) = (path.with_extension("new.png"), path.with_extension("diff.png"));
    assert!(catch_unwind(|| assert_frame(&dot(200), &path)).is_err());
    assert!(!path.exists());
    fs::copy(&new, &path).unwrap();

    assert!(catch_unwind(|| assert_frame(&dot(100), &path)).is_err());
    assert_eq!(Frame::load_png(&path).unwrap(), dot(200));
    assert_eq!(Frame::load_png(&new).unwrap(), dot(100));
    assert_eq!(Frame::load_png(&diff).unwrap().pixel(2, 1), Some(Rgb8::new(255, 0, 255)));

    assert_frame(&dot(200), &path);
    assert!(!new.exists() && !diff.exists());
}

/// Runs itself again in a process that has the variable set.
#[test]
fn the_environment_variable_accepts_a_frame() {
    const PICTURE: &str = "ACCEPTED_PICTURE";
    if let Some(path) = env::var_os(PICTURE) {
        return assert_frame(&dot(100), path);
    }
    let path = scratch("accept").join("screen.png");
    save_png(&dot(200), &path).unwrap();
    for value in ["false", "No", "off", "0", "", "maybe", "1"] {
        let mut again = std::process::Command::new(env::current_exe().unwrap());
        again.arg("the_environment_variable_accepts").env(ACCEPT, value).env(PICTURE, &path);
        assert_eq!(again.output().unwrap().status.success(), value == "1");
        assert_eq!(Frame::load_png(&path).unwrap(), dot(if value == "1" { 100 } else { 200 }));
    }
}

#[test]
fn an_unfinished_file_leaves_the_old_one_alone() {
    let directory = scratch("whole");
    let path = directory.join("file");
    fs::write(&path, "inb 1").unwrap();
    for (commit, expected) in [(false, "inb 1"), (true, "inb 2")] {
        let mut file = OutputFile::create(&path, FileKind::Trace).unwrap();
        file.write_all(b"inb 2").and_then(|()| file.flush()).unwrap();
        if commit {
            file.commit().unwrap()
        } else {
            drop(file)
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    }
}

#[test]
fn no_picture_replaces_a_file_of_another_kind() {
    let path = scratch("kind").join("screen.png");
    let (mut animation, beside) = (Animation::new(), path.with_extension("diff.png"));
    animation.push(&dot(1), Duration::ZERO).unwrap();
    let started = OutputFile::create(&path, FileKind::Png).unwrap();
    fs::write(&path, "a disk").unwrap();
    for result in [started.commit(), save_png(&dot(1), &path), animation.save_png(&path)] {
        assert!(result.unwrap_err().to_string().contains("not a PNG"));
    }
    fs::rename(&path, &beside).unwrap();
    save_png(&dot(1), &path).unwrap();
    assert_frame(&dot(1), &path);
    assert_eq!(fs::read_to_string(beside).unwrap(), "a disk");
}

#[test]
fn a_frame_of_an_animation_stays_up_for_all_its_time() {
    let (mut animation, mut file) = (Animation::new(), Vec::new());
    assert!(animation.push(&dot(1), Duration::MAX).is_err());
    animation.push(&dot(1), Duration::from_secs(10)).unwrap();
    animation.write_png(&mut file).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let tenths = [(); 2].map(|()| {
        reader.next_frame(&mut [0; 4 * 3 * 3]).unwrap();
        u32::from(reader.info().frame_control.unwrap().delay_num)
    });
    assert_eq!(tenths[0] + tenths[1], 100_000);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed() {
    let link = scratch("link").join("link.png");
    std::os::unix::fs::symlink("target.png", &link).unwrap();
    save_png(&dot(9), &link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(Frame::load_png(link.with_file_name("target.png")).unwrap(), dot(9));
}

#[test]
fn an_animation_joins_repeats_and_fits_the_largest_frame() {
    let (mut animation, mut file) = (Animation::new(), Vec::new());
    assert!(animation.write_png(Vec::new()).is_err());
    for frame in [dot(200), dot(200), Frame::new(Size::new(5, 2))] {
        animation.push(&frame, Duration::from_millis(20)).unwrap();
    }
    animation.write_png(&mut file).unwrap();

    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    assert_eq!(reader.info().size(), (5, 3));
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 2);
    let mut rgb = [0; 5 * 3 * 3];
    for expected in [(200, 400), (0, 200)] {
        reader.next_frame(&mut rgb).unwrap();
        assert_eq!((rgb[7 * 3], reader.info().frame_control.unwrap().delay_num), expected);
    }
}

/// ImageMagick wrote the sample.
#[test]
fn the_kept_picture_loads() {
    let frame = Frame::read_png(Cursor::new(include_bytes!("samples/frame.png"))).unwrap();
    let colors: Vec<_> = frame.pixels().iter().map(|pixel| pixel.rgb()).collect();
    assert_eq!(colors, [Rgb8::new(170, 85, 0), Rgb8::new(255, 255, 255)]);
    assert_eq!(frame.size(), Size::new(2, 1));
}
